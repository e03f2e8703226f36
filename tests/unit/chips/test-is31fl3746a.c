#include <errno.h>

#include "tests/unit/chips/fixture.h"

#define MODEL "is31fl3746a"

/* Sets one setting, and looks for its code on page 1. */
#define assert_encoded(f, field, value, reg, code) \
	do { \
		matrix_settings(&(f)->chip.settings)->field = (value); \
		fixture_show(f); \
		assert_register(f, 1, reg, code); \
	} while (0)

TEST(the_worked_examples_give_their_currents)
{
	FIXTURE *f = fixture_new(MODEL);

	f->chip.settings.max_current = 35e3;
	f->chip.settings.balance[71] = 127 / 255.0F;
	fixture_dim(f, 1);
	f->scene->pwm[24] = 0xb5; /* SW2/CS7 */
	f->scene->pwm[71] = 255;
	fixture_show(f);

	assert_register(f, 0, 0x19, 0xb5);
	assert_register(f, 1, 0x51, 0xff);
	assert_near(milliamps(f, 25), 5.812, 0.006);

	/* The datasheet prints 16.8 mA, but its own formula gives this. */
	assert_register(f, 1, 0x48, 0x7f);
	assert_near(f->trace.after.peak[71], 16950, 1);
}

TEST(white_balance_is_in_the_scaling)
{
	FIXTURE *f = fixture_new(MODEL);

	memcpy(f->chip.settings.balance, (float[]){ 1, 0.8F, 0.4F, 0 }, 4 * sizeof(float));
	fixture_dim(f, 1);
	fixture_show(f);
	assert_register(f, 1, 0x01, 255);
	assert_register(f, 1, 0x02, 204);
	assert_register(f, 1, 0x03, 102);
	assert_register(f, 1, 0x04, 0);
	for (unsigned i = 0; i < 3; i++)
		assert_near(f->gains[i].codes, 255, 0.001);
}

TEST(dimming_goes_on_in_the_scaling_below_the_lowest_current)
{
	FIXTURE *f = fixture_new(MODEL);

	fixture_show(f);
	assert_register(f, 1, 0x51, 149);

	fixture_dim(f, 0.5);
	fixture_show(f);
	assert_register(f, 1, 0x51, 75);
	assert_int_equal(f->trace.bytes, 3);

	fixture_dim(f, 0.2 / 149);
	fixture_show(f);
	assert_register(f, 1, 0x51, 1);
	assert_register(f, 1, 0x01, 51);
}

TEST(each_turn_of_the_page_is_unlocked)
{
	FIXTURE *f = fixture_new(MODEL);

	fixture_show(f);
	f->scene->pwm[0] = 1;
	fixture_dim(f, 0.5);
	fixture_show(f);
	assert_register(f, 0, 0x01, 1);
	assert_register(f, 1, 0x01, 255);
	assert_int_equal(f->trace.writes[0xfd], 1);
	assert_int_equal(f->trace.writes[0xfe], 1);
}

TEST(scan_lines_set_the_duty_and_off_shuts_down)
{
	static const double duties[] = { 1 / 4.137, 1 / 3.103, 1 / 2.068, 1 };
	FIXTURE *f = fixture_new(MODEL);

	for (unsigned code = 0; code < 4; code++) {
		matrix_settings(&f->chip.settings)->scan_lines = 4 - code;
		fixture_dim(f, 1);
		f->scene->pwm[0] = 128;
		fixture_show(f);
		assert_register(f, 1, 0x50, code << 4 | 1);
		assert_near(f->gains[0].microamps * 128, 19885.7 / 2 * duties[code], 2);
		assert_near(milliamps(f, 1), 19.8857 / 2 * duties[code], 0.005);
	}

	f->scene->on = false;
	fixture_show(f);
	assert_register(f, 1, 0x50, 0x30);
	assert_near(milliamps(f, 1), 0, 0);
}

TEST(pulls_and_phase_have_their_codes)
{
	static const struct chip_pull pulls[] = {
		{ 0, false },   { 500, false }, { 1000, false }, { 2000, false },
		{ 1000, true }, { 2000, true }, { 4000, true },  { 8000, true },
	};
	FIXTURE *f = fixture_new(MODEL);

	for (unsigned code = 0; code < 8; code++)
		assert_encoded(f, sw_pull_down, pulls[code], 0x52, code << 4 | 0x03);
	for (unsigned code = 0; code < 8; code++)
		assert_encoded(f, cs_pull_up, pulls[code], 0x52, 0x70 | code);
	assert_encoded(f, phase_shift, true, 0x52, 0xf7);
}

TEST(thermal_roll_off_has_its_codes)
{
	static const double starts[] = { 140, 120, 100, 90 }, currents[] = { 1, 0.75, 0.55, 0.3 };
	FIXTURE *f = fixture_new(MODEL);

	for (unsigned code = 0; code < 4; code++)
		assert_encoded(f, thermal_start, starts[code], 0x5f, code << 2);
	for (unsigned code = 0; code < 4; code++)
		assert_encoded(f, thermal_current, currents[code], 0x5f, 0x0c | code);
}

TEST(spread_spectrum_has_its_codes)
{
	static const double ranges[] = { 0.05, 0.15, 0.24, 0.34 },
			    cycles[] = { 1980, 1200, 820, 660 };
	FIXTURE *f = fixture_new(MODEL);

	assert_encoded(f, spread_cycle, 1980, 0x60, 0);
	for (unsigned code = 0; code < 4; code++)
		assert_encoded(f, spread_range, ranges[code], 0x60, 0x10 | code << 2);
	for (unsigned code = 0; code < 4; code++)
		assert_encoded(f, spread_cycle, cycles[code], 0x60, 0x1c | code);
}

TEST(pwm_frequencies_have_their_codes)
{
	static const double frequencies[] = { 29e3, 14.5e3, 7.25e3, 3.63e3, 1.81e3, 906, 453 };
	FIXTURE *f = fixture_new(MODEL);

	for (unsigned code = 0; code < 7; code++) {
		assert_encoded(f, pwm_frequency, frequencies[code], 0xe2, code << 5);
		assert_register(f, 1, 0xe0, 1);
	}
}

TEST(both_known_ids_are_accepted)
{
	static const uint8_t cases[][2] = { { 0xca, 1 }, { 0xaa, 1 }, { 0xc0, 0 }, { 0xff, 0 } };
	FIXTURE *f = fixture_new(MODEL);
	uint8_t id;

	f->chip.settings.address = 0x65;
	fixture_rebuild(f);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		sim_set_id(f->sim, cases[i][0]);
		assert_int_equal(f->chip.model->driver->check_id(&f->chip, &id), cases[i][1]);
		assert_int_equal(id, cases[i][0]);
	}

	sim_set_power(f->sim, f->now, false);
	assert_int_equal(f->chip.model->driver->check_id(&f->chip, &id), -ENXIO);
}

TEST(a_loss_of_power_shows_whatever_was_written_since)
{
	FIXTURE *f = fixture_new(MODEL);

	f->scene->on = false;
	fixture_show(f);
	assert_int_equal(f->chip.model->driver->check_power(&f->chip), 1);

	sim_set_power(f->sim, f->now, false);
	assert_int_equal(f->chip.model->driver->check_power(&f->chip), -ENXIO);
	sim_set_power(f->sim, f->now, true);
	f->scene->on = true;
	memset(f->scene->pwm, 0x80, f->chip.model->channels);
	assert_int_equal(f->chip.model->driver->apply(&f->chip, f->scene), 0);
	assert_register(f, 1, 0x50, 0x01);
	assert_int_equal(f->chip.model->driver->check_power(&f->chip), 0);
}

TEST(an_adapter_that_cannot_read_starts_through_the_dark)
{
	for (uint32_t seed = 1; seed <= 20; seed++) {
		FIXTURE *f = fixture_new(MODEL);

		f->cannot_read = true;
		sim_scramble(f->sim, f->now, seed);
		f->scene->pwm[0] = 128;
		fixture_show(f);
		assert_near(milliamps(f, 1), 2.403, 0.003);
	}
}

static void check_diagnosis(struct fixture *f)
{
	struct channel_fault faults[72];
	struct sim_light picture;

	f->chip.settings.balance[9] = 0;
	fixture_dim(f, 0.3);
	memset(f->scene->pwm, 40, 9);
	fixture_show(f);
	picture = f->trace.after;

	sim_set_led(f->sim, 1, SIM_LED_OPEN);
	sim_set_led(f->sim, 10, SIM_LED_OPEN);
	sim_set_led(f->sim, 25, SIM_LED_SHORTED);
	sim_set_led(f->sim, 72, SIM_LED_OPEN);
	fixture_watch(f);
	assert_int_equal(f->chip.model->driver->diagnose(&f->chip, faults), 0);
	for (unsigned channel = 1; channel <= 72; channel++) {
		assert_int_equal(faults[channel - 1].open, channel == 1 || channel == 72);
		assert_int_equal(faults[channel - 1].shorted, channel == 25);
		assert_true(f->trace.highest.peak[channel - 1] <= f->chip.settings.max_current);
	}

	fixture_show(f);
	assert_memory_equal(&f->trace.after, &picture, sizeof(picture));
	assert_register(f, 1, 0x50, f->scene->on);
	assert_register(f, 1, 0x52, 0x33);
}

TEST(diagnosis_finds_wired_faults_and_gives_the_picture_back)
{
	FIXTURE *f = fixture_new(MODEL);

	check_diagnosis(f);
	f->scene->on = false;
	check_diagnosis(f);
}

TEST(diagnosis_copes_with_a_low_limit_a_slow_scan_and_short_messages)
{
	FIXTURE *f = fixture_new(MODEL);

	f->chip.settings.max_current = 500;
	matrix_settings(&f->chip.settings)->pwm_frequency = 453;
	f->io.max_data = 5;
	check_diagnosis(f);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_worked_examples_give_their_currents),
		cmocka_unit_test(white_balance_is_in_the_scaling),
		cmocka_unit_test(dimming_goes_on_in_the_scaling_below_the_lowest_current),
		cmocka_unit_test(each_turn_of_the_page_is_unlocked),
		cmocka_unit_test(scan_lines_set_the_duty_and_off_shuts_down),
		cmocka_unit_test(pulls_and_phase_have_their_codes),
		cmocka_unit_test(thermal_roll_off_has_its_codes),
		cmocka_unit_test(spread_spectrum_has_its_codes),
		cmocka_unit_test(pwm_frequencies_have_their_codes),
		cmocka_unit_test(both_known_ids_are_accepted),
		cmocka_unit_test(a_loss_of_power_shows_whatever_was_written_since),
		cmocka_unit_test(an_adapter_that_cannot_read_starts_through_the_dark),
		cmocka_unit_test(diagnosis_finds_wired_faults_and_gives_the_picture_back),
		cmocka_unit_test(diagnosis_copes_with_a_low_limit_a_slow_scan_and_short_messages),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
