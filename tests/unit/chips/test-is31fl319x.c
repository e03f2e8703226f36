#include "protocol/chips/models.h"
#include "tests/unit/chips/fixture.h"

#define MS USEC_PER_MSEC
#define HALF 128 /* 10 mA */

static const char *const models[] = { "is31fl3196a", "sn3199", NULL };

/* Dark until 260 ms, full from 780 to 1040, dark from 2080 to 2600, and round again from 260. */
static void breathe(struct fixture *f, unsigned group, enum breath_mode mode)
{
	breathing_of(f)->breaths[group] = (struct group_breath){
		.mode = mode,
		.delay = { 260 * MS, 260 * MS, 260 * MS },
		.rise = 520 * MS,
		.hold = 260 * MS,
		.fall = 1040 * MS,
		.rest = { 520 * MS, 520 * MS, 520 * MS },
	};
	memset(&f->scene->pwm[group * IS31FL319X_GROUP_SIZE], HALF, IS31FL319X_GROUP_SIZE);
}

static struct group_breath nearest(struct group_breath breath)
{
	is31fl319x_nearest_breath(&breath);
	return breath;
}

TEST(pwm_is_latched)
{
	for (const char *const *model = models; *model; model++) {
		FIXTURE *f = fixture_new(*model);

		/* The example under formula 1. */
		f->scene->pwm[5] = 0xb5;
		fixture_show(f);
		assert_register(f, 0, 0x0c, 0xb5);
		assert_int_equal(f->trace.writes[0x10], 1);
		assert_near(milliamps(f, 6), 14.140625, 1e-6);
	}
}

TEST(the_last_channel_of_the_sn3199_runs_on_into_the_latch)
{
	FIXTURE *f = fixture_new("sn3199");

	fixture_show(f);
	f->scene->pwm[8] = HALF;
	fixture_show(f);
	assert_int_equal(f->trace.bytes, 4);
	assert_near(milliamps(f, 9), 10, 1e-6);
}

TEST(only_wired_channels_are_enabled)
{
	FIXTURE *f = fixture_new("sn3199");

	f->chip.settings.balance[0] = f->chip.settings.balance[4] = f->chip.settings.balance[8] = 0;
	fixture_show(f);
	assert_register(f, 0, 0x01, 0x56);
	assert_register(f, 0, 0x02, 0x03);
}

TEST(all_eight_currents_have_their_codes)
{
	static const double currents[] = { 20, 15, 10, 5, 40, 35, 30, 25 };

	for (const char *const *model = models; *model; model++) {
		FIXTURE *f = fixture_new(*model);

		f->scene->pwm[0] = HALF;
		for (unsigned code = 0; code < 8; code++) {
			f->chip.settings.max_current = currents[code] * 1000;
			fixture_dim(f, 1);
			fixture_show(f);
			assert_register(f, 0, 0x04, code << 4);
			assert_near(milliamps(f, 1), currents[code] / 2, 1e-6);
		}
	}
}

TEST(the_longest_and_shortest_times_have_their_codes)
{
	FIXTURE *f = fixture_new("sn3199");

	breathing_of(f)->breaths[0] = (struct group_breath){
		BREATH_LOOP, { 31200 * MS, 0, 780 * MS },         4160 * MS, 16640 * MS,
		8320 * MS,   { 260 * MS, 31200 * MS, 4680 * MS },
	};
	breathing_of(f)->breaths[2] =
		(struct group_breath){ .mode = BREATH_LOOP, .hold = 260 * MS };
	fixture_show(f);
	assert_register(f, 0, 0x03, 0x50);
	assert_register(f, 0, 0x11, 0x3f);
	assert_register(f, 0, 0x12, 0x00);
	assert_register(f, 0, 0x13, 0x03);
	assert_register(f, 0, 0x1a, 0xf4);
	assert_register(f, 0, 0x1c, 0x17);
	assert_register(f, 0, 0x1d, 0x01);
	assert_register(f, 0, 0x1e, 0x3f);
	assert_register(f, 0, 0x1f, 0x19);
}

TEST(times_move_to_the_nearest_that_the_chip_has)
{
	struct group_breath breath =
		nearest((struct group_breath){ BREATH_LOOP,
	                                       { 100 * MS, 1000 * MS, USEC_NEVER },
	                                       1000 * MS,
	                                       700 * MS,
	                                       2000 * MS,
	                                       { 4500 * MS, 0, 200 * MS } });

	assert_memory_equal(breath.delay, ((usec_t[]){ 0, 1040 * MS, 31200 * MS }),
	                    sizeof(breath.delay));
	assert_int_equal(breath.rise, 1040 * MS);
	assert_int_equal(breath.hold, 520 * MS);
	assert_int_equal(breath.fall, 2080 * MS);
	assert_memory_equal(breath.rest, ((usec_t[]){ 4680 * MS, 0, 260 * MS }),
	                    sizeof(breath.rest));

	breath = nearest((struct group_breath){ .mode = BREATH_ONCE, .rest = { 5 } });
	assert_true(breath.rise == 0 && breath.fall == 0 && breath.rest[0] == 5);

	breath = nearest((struct group_breath){
		.mode = BREATH_HOLD, .rise = 2000 * MS, .hold = USEC_NEVER });
	assert_true(breath.rise == 2080 * MS && breath.hold == USEC_NEVER && breath.fall == 0);

	breath = nearest((struct group_breath){
		.mode = BREATH_LOOP, .rise = USEC_NEVER, .fall = USEC_NEVER });
	assert_true(breath.rise == 4160 * MS && breath.fall == 8320 * MS);
}

TEST(each_group_breathes_beside_still_ones)
{
	for (const char *const *model = models; *model; model++) {
		for (unsigned first = 1; first < chip_model_find(*model)->channels; first += 3) {
			FIXTURE *f = fixture_new(*model);
			unsigned other = first == 1 ? 4 : 1;

			breathe(f, first / 3, BREATH_LOOP);
			breathing_of(f)->breaths[first / 3].delay[2] = 1040 * MS;
			f->scene->pwm[other - 1] = 64;
			fixture_show(f);

			assert_near(milliamps_after(f, 250, first), 0, 0);
			assert_near(milliamps(f, other), 5, 1e-6);
			assert_near(milliamps_after(f, 550, first), 10, 1e-6);
			assert_near(milliamps(f, first + 2), 0, 0);
			assert_near(milliamps_after(f, 900, first + 2), 10, 1e-6);
			assert_near(milliamps_after(f, 400, first), 0, 0);
			assert_near(milliamps_after(f, 1100, first), 10, 1e-6);
		}
	}
}

TEST(a_ramp_stops_lit_or_dark)
{
	for (const char *const *model = models; *model; model++) {
		FIXTURE *f = fixture_new(*model);

		breathe(f, 0, BREATH_HOLD);
		breathe(f, 1, BREATH_ONCE);
		fixture_show(f);
		assert_register(f, 0, 0x05, 0x32);
		assert_near(milliamps_after(f, 900, 4), 10, 1e-6);
		f->now += 1200 * MS;
		for (unsigned i = 0; i < 20; i++) {
			assert_near(milliamps_after(f, 200, 1), 10, 1e-6);
			assert_near(milliamps(f, 4), 0, 0);
		}
	}
}

TEST(a_breath_starts_and_ends_without_a_flash)
{
	for (const char *const *model = models; *model; model++) {
		for (uint32_t seed = 1; seed <= 50; seed++) {
			FIXTURE *f = fixture_new(*model);

			/* From shutdown or from a dark picture, with any phase and times left
			 * behind. */
			sim_scramble(f->sim, f->now, seed);
			f->scene->on = seed % 2;
			fixture_show(f);

			f->scene->on = true;
			breathe(f, 0, BREATH_LOOP);
			fixture_show(f);
			assert_steady(f);

			f->now += 2200 * MS;
			breathing_of(f)->breaths[0].mode = BREATH_OFF;
			memset(f->scene->pwm, 0, IS31FL319X_GROUP_SIZE);
			fixture_show(f);
			assert_steady(f);
		}
	}
}

TEST(a_breath_restarts_only_when_it_has_to)
{
	for (const char *const *model = models; *model; model++) {
		FIXTURE *f = fixture_new(*model);

		breathe(f, 0, BREATH_LOOP);
		breathe(f, 1, BREATH_ONCE);
		fixture_show(f);
		f->now += 900 * MS;

		breathing_of(f)->breaths[1].mode = BREATH_OFF;
		f->scene->pwm[0] = 64;
		fixture_dim(f, 0.5);
		fixture_show(f);
		assert_int_equal(f->trace.writes[0x26], 0);
		assert_near(milliamps(f, 1), 2.5, 1e-6);

		f->scene->restart_count++;
		fixture_show(f);
		assert_near(milliamps(f, 1), 0, 0);
		assert_near(milliamps_after(f, 900, 1), 2.5, 1e-6);

		breathe(f, 1, BREATH_LOOP);
		fixture_show(f);
		assert_int_equal(f->trace.writes[0x26], 1);

		assert_int_equal(f->chip.model->driver->shut_down(&f->chip), 0);
		fixture_show(f);
		assert_near(milliamps_after(f, 900, 1), 2.5, 1e-6);
	}
}

TEST(off_stops_the_breath)
{
	for (const char *const *model = models; *model; model++) {
		FIXTURE *f = fixture_new(*model);

		breathe(f, 0, BREATH_LOOP);
		fixture_show(f);
		assert_register(f, 0, 0x00, 1);

		f->scene->on = false;
		fixture_show(f);
		assert_register(f, 0, 0x00, 0);
		assert_register(f, 0, 0x03, 0);
		assert_near(milliamps_after(f, 900, 1), 0, 0);

		f->scene->on = true;
		fixture_show(f);
		assert_near(milliamps_after(f, 900, 1), 10, 1e-6);
	}
}

TEST(a_slave_starts_when_it_is_told_to)
{
	FIXTURE *f = fixture_new("sn3199");
	const struct chip_driver *driver = f->chip.model->driver;

	f->chip.settings.slave = true;
	fixture_rebuild(f);
	breathe(f, 0, BREATH_LOOP);
	breathing_of(f)->mark_channel = 1;
	assert_int_equal(driver->apply(&f->chip, f->scene), 0);
	assert_register(f, 0, 0x04, 0x80);
	assert_register(f, 0, 0x06, 0);
	assert_near(milliamps_after(f, 900, 1), 0, 0);

	fixture_watch(f);
	assert_int_equal(driver->start(&f->chip, f->scene), 0);
	assert_int_equal(f->trace.bytes, 6);
	assert_near(milliamps_after(f, 900, 1), 10, 1e-6);
}

TEST(the_mark_follows_its_channel)
{
	FIXTURE *f = fixture_new("sn3199");
	struct sim_status status;

	breathe(f, 2, BREATH_LOOP);
	breathing_of(f)->mark_channel = 9;
	fixture_show(f);
	assert_register(f, 0, 0x06, 0x18);
	sim_get_status(f->sim, f->now + 900 * MS, &status);
	assert_false(status.mark);
	assert_int_equal(status.next_mark, f->now + 2080 * MS);
}

TEST(line_in_settles_before_the_outputs_come_on)
{
	for (const char *const *model = models; *model; model++) {
		FIXTURE *f = fixture_new(*model);

		sim_set_line_in(f->sim, 1);
		f->scene->pwm[0] = HALF;
		fixture_show(f);

		f->scene->line_in = true;
		fixture_show(f);
		assert_register(f, 0, 0x03, 0x04);
		assert_int_equal(f->trace.waited, 100 * MS);
		assert_near(milliamps(f, 1), 10, 1e-6);
		sim_set_line_in(f->sim, 0);
		assert_near(milliamps(f, 1), 0, 0);

		f->scene->pwm[0]++;
		fixture_show(f);
		assert_int_equal(f->trace.waited, 0);
	}
}

TEST(gain_and_agc_have_their_codes)
{
	FIXTURE *f = fixture_new("is31fl3196a");

	eight_steps_settings(&f->chip.settings)->line_in_agc = CHIP_AGC_SLOW;
	fixture_show(f);
	assert_register(f, 0, 0x03, 0x01);

	eight_steps_settings(&f->chip.settings)->line_in_agc = CHIP_AGC_OFF;
	for (unsigned code = 0; code < 8; code++) {
		eight_steps_settings(&f->chip.settings)->line_in_gain = 3 * code;
		fixture_show(f);
		assert_register(f, 0, 0x03, 0x02);
		assert_register(f, 0, 0x04, code);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pwm_is_latched),
		cmocka_unit_test(the_last_channel_of_the_sn3199_runs_on_into_the_latch),
		cmocka_unit_test(only_wired_channels_are_enabled),
		cmocka_unit_test(all_eight_currents_have_their_codes),
		cmocka_unit_test(the_longest_and_shortest_times_have_their_codes),
		cmocka_unit_test(times_move_to_the_nearest_that_the_chip_has),
		cmocka_unit_test(each_group_breathes_beside_still_ones),
		cmocka_unit_test(a_ramp_stops_lit_or_dark),
		cmocka_unit_test(a_breath_starts_and_ends_without_a_flash),
		cmocka_unit_test(a_breath_restarts_only_when_it_has_to),
		cmocka_unit_test(off_stops_the_breath),
		cmocka_unit_test(a_slave_starts_when_it_is_told_to),
		cmocka_unit_test(the_mark_follows_its_channel),
		cmocka_unit_test(line_in_settles_before_the_outputs_come_on),
		cmocka_unit_test(gain_and_agc_have_their_codes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
