/* The IS31FL3741, 3743A and 3745. What they share with the 3746A is in that chip's tests. */
#include <math.h>

#include "tests/unit/chips/fixture.h"

static const struct {
	const char *name;
	unsigned function_page;
	uint8_t config, pulls;
	double full_peak, duty; /* 383 or 343 over 10k, at 255/256 of both currents */
} siblings[] = {
	{ "is31fl3741", 4, 0x01, 0x55, 38001, 1 / 10.125 },
	{ "is31fl3743a", 2, 0x01, 0x33, 34033, 1 / 11.374 },
	{ "is31fl3745", 2, 0x31, 0x33, 34033, 1 / 8.0 },
};

TEST(each_sibling_starts_with_its_own_codes_and_current)
{
	for (size_t i = 0; i < ARRAY_SIZE(siblings); i++) {
		FIXTURE *f = fixture_new(siblings[i].name);
		double average = siblings[i].full_peak * siblings[i].duty / 2;

		f->chip.settings.max_current = 50e3;
		fixture_dim(f, 1);
		f->scene->pwm[0] = 128;
		fixture_show(f);
		assert_register(f, siblings[i].function_page, 0x00, siblings[i].config);
		assert_register(f, siblings[i].function_page, 0x01, 0xff);
		assert_register(f, siblings[i].function_page, 0x02, siblings[i].pulls);
		assert_near(milliamps(f, 1) * 1000, average, 1);
		assert_near(f->gains[0].microamps * 128, average, 1);
	}
}

TEST(the_corners_of_each_page_have_their_registers)
{
	static const struct {
		const char *model;
		unsigned sw, cs, page, scaling_page;
		uint8_t reg;
	} dots[] = {
		{ "is31fl3741", 1, 1, 0, 2, 0x00 },  { "is31fl3741", 6, 30, 0, 2, 0xb3 },
		{ "is31fl3741", 7, 1, 1, 3, 0x00 },  { "is31fl3741", 9, 30, 1, 3, 0x59 },
		{ "is31fl3741", 1, 31, 1, 3, 0x5a }, { "is31fl3741", 9, 39, 1, 3, 0xaa },
		{ "is31fl3743a", 1, 1, 0, 1, 0x01 }, { "is31fl3743a", 11, 18, 0, 1, 0xc6 },
		{ "is31fl3745", 2, 1, 0, 1, 0x13 },  { "is31fl3745", 8, 18, 0, 1, 0x90 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(dots); i++) {
		FIXTURE *f = fixture_new(dots[i].model);
		unsigned index = (dots[i].sw - 1) * f->chip.model->columns + dots[i].cs - 1;

		f->chip.settings.balance[index] = 0.4F;
		fixture_dim(f, 1);
		f->scene->pwm[index] = 77;
		fixture_show(f);
		assert_register(f, dots[i].page, dots[i].reg, 77);
		assert_register(f, dots[i].scaling_page, dots[i].reg, 102);
	}
}

TEST(a_small_resistor_cannot_take_a_3741_past_38_milliamps)
{
	FIXTURE *f = fixture_new("is31fl3741");

	f->chip.settings.resistor = 2.2e3;
	f->chip.settings.max_current = 1e6;
	fixture_rebuild(f);
	f->scene->pwm[0] = 255;
	fixture_show(f);
	assert_register(f, 4, 0x01, 56);
	assert_near(f->trace.after.peak[0], 37934, 2);
}

TEST(the_3741s_settings_have_their_codes)
{
	static const double rates[][2] = { { 3600, 0x03 }, { 1800, 0x07 }, { 900, 0x0b } };
	FIXTURE *f = fixture_new("is31fl3741");
	struct matrix_settings *own = matrix_settings(&f->chip.settings);

	for (unsigned code = 0; code < 8; code++) {
		own->equal_pulls = code ? 250 << code : NAN;
		own->pwm_frequency = rates[code % 3][0];
		own->scan_lines = 9 - code;
		fixture_show(f);
		assert_register(f, 4, 0x00, code << 4 | 1);
		assert_register(f, 4, 0x02, code << 4 | code);
		assert_register(f, 4, 0x36, (uint8_t)rates[code % 3][1]);
	}
}

TEST(thermal_and_spread_have_their_codes)
{
	for (size_t i = 1; i < ARRAY_SIZE(siblings); i++) {
		FIXTURE *f = fixture_new(siblings[i].name);
		struct matrix_settings *own = matrix_settings(&f->chip.settings);

		own->thermal_start = 100;
		own->thermal_current = 0.75;
		own->spread_range = 0.15;
		fixture_show(f);
		assert_register(f, 2, 0x24, 0x09);
		assert_register(f, 2, 0x25, 0x14);
	}
}

TEST(a_3741_sends_an_led_in_11_bytes_and_a_picture_in_367)
{
	FIXTURE *f = fixture_new("is31fl3741");

	fixture_show(f);
	for (uint8_t value = 1; value < 3; value++) {
		memset(f->scene->pwm, value, 351);
		fixture_show(f);
		assert_int_equal(f->trace.bytes, 367);
	}
	for (uint8_t value = 5; value < 7; value++) {
		memset(f->scene->pwm, value, 3);
		fixture_show(f);
		assert_int_equal(f->trace.bytes, value == 5 ? 11 : 5);
	}
}

TEST(the_id_is_twice_the_address)
{
	for (size_t i = 0; i < 2; i++) {
		FIXTURE *f = fixture_new(siblings[i].name);
		uint8_t id;

		f->chip.settings.address += 3;
		fixture_rebuild(f);
		assert_int_equal(f->chip.model->driver->check_id(&f->chip, &id), 1);
		assert_int_equal(id, i == 0 ? 0x66 : 0x46);
		sim_set_id(f->sim, 0x06);
		assert_int_equal(f->chip.model->driver->check_id(&f->chip, &id), 0);
	}
}

static void cycle_power(struct fixture *f)
{
	sim_set_power(f->sim, f->now, false);
	sim_set_power(f->sim, f->now, true);
}

TEST(a_loss_of_power_is_noticed_or_already_mended)
{
	for (size_t i = 0; i < ARRAY_SIZE(siblings); i++) {
		FIXTURE *f = fixture_new(siblings[i].name);
		const struct chip_driver *driver = f->chip.model->driver;

		f->scene->on = false;
		f->scene->pwm[0] = 200;
		fixture_show(f);
		cycle_power(f);
		f->scene->on = true;
		fixture_show(f);
		assert_near(milliamps(f, 1) * 1000, f->gains[0].microamps * 200, 1);
		assert_int_equal(driver->check_power(&f->chip), 1);

		cycle_power(f);
		fixture_dim(f, 0.5);
		assert_int_equal(driver->apply(&f->chip, f->scene), 0);
		assert_int_equal(driver->check_power(&f->chip), 0);
	}
}

TEST(diagnosis_finds_faults_at_the_edges_of_its_registers)
{
	for (size_t i = 0; i < 2; i++) {
		FIXTURE *f = fixture_new(siblings[i].name);
		unsigned last = f->chip.model->channels, columns = f->chip.model->columns;
		struct channel_fault faults[SIM_MAX_CHANNELS];

		f->chip.settings.current_budget = 2000;
		f->scene->pwm[4] = 40;
		fixture_show(f);

		struct sim_light picture = f->trace.after;

		sim_set_led(f->sim, 9, SIM_LED_OPEN);
		sim_set_led(f->sim, columns, SIM_LED_SHORTED);
		sim_set_led(f->sim, columns + 1, SIM_LED_OPEN);
		sim_set_led(f->sim, last, SIM_LED_SHORTED);
		fixture_watch(f);
		assert_int_equal(f->chip.model->driver->diagnose(&f->chip, faults), 0);
		assert_in_range(f->trace.highest_total, 1000, 2000);
		for (unsigned n = 1; n <= last; n++) {
			assert_int_equal(faults[n - 1].open, n == 9 || n == columns + 1);
			assert_int_equal(faults[n - 1].shorted, n == columns || n == last);
		}
		fixture_show(f);
		assert_memory_equal(&f->trace.after, &picture, sizeof(picture));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_sibling_starts_with_its_own_codes_and_current),
		cmocka_unit_test(the_corners_of_each_page_have_their_registers),
		cmocka_unit_test(a_small_resistor_cannot_take_a_3741_past_38_milliamps),
		cmocka_unit_test(the_3741s_settings_have_their_codes),
		cmocka_unit_test(thermal_and_spread_have_their_codes),
		cmocka_unit_test(a_3741_sends_an_led_in_11_bytes_and_a_picture_in_367),
		cmocka_unit_test(the_id_is_twice_the_address),
		cmocka_unit_test(a_loss_of_power_is_noticed_or_already_mended),
		cmocka_unit_test(diagnosis_finds_faults_at_the_edges_of_its_registers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
