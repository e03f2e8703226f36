/* Fades of power and brightness, and the layers that stay through off, sleep and exit. */
#include <errno.h>

#include "tests/unit/engine/stage.h"

static void fade_to(int power, int brightness, usec_t time)
{
	engine_fade_settings(stage.engine,
	                     &(struct user_settings){ .power = power, .brightness = brightness },
	                     time, stage.now);
	stage_step();
}

static void expect_near(double value, double wanted, double tolerance)
{
	if (!(fabs(value - wanted) <= tolerance))
		fail_msg("%g is not %g", value, wanted);
}

static void expect_rest(void)
{
	stage_watch();
	stage_run(60000 * MS);
	assert_int_equal(stage.steps, 0);
}

/* Follows three channels for a second. `sign` is -1 if they must fall. */
static void expect_monotonic(int sign)
{
	double last[] = { light(0, 1), light(0, 2), light(0, 3) };
	unsigned changes = 0;

	for (int tick = 0; tick < 200; tick++) {
		stage_run(5 * MS);
		changes += light(0, 1) != last[0];
		for (unsigned i = 0; i < 3; i++) {
			assert_true(sign * (light(0, i + 1) - last[i]) >= -1e-3 * last[i]);
			last[i] = light(0, i + 1);
		}
	}
	assert_true(changes > 20);
}

static double peak_over(unsigned channel, usec_t time)
{
	double most = 0;

	for (; time > 0; time -= 10 * MS) {
		most = fmax(most, light(0, channel));
		stage_run(10 * MS);
	}
	return most;
}

TEST(fades_of_power_and_brightness_are_monotonic_and_end_at_rest)
{
	static const char *const boards[] = { PANEL RGB, BAR RGB, NINE RGB, SIX RGB };

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		stage_begin(boards[i]);
		base("all", "solid", "color=#ff8020");

		double full = light(0, 1);

		fade_to(false, SETTING_UNSET, 1000 * MS);
		expect_monotonic(-1);
		assert_true(light(0, 1) == 0);
		expect_rest();
		fade_to(true, SETTING_UNSET, 1000 * MS);
		expect_monotonic(1);
		assert_true(light(0, 1) == full);
		fade_to(SETTING_UNSET, 50, 1000 * MS);
		expect_monotonic(-1);
		expect_near(light(0, 1) / full, pow(0.5, 2.2), 0.01);
		expect_rest();
	}
}

TEST(a_breath_stays_on_its_chip_while_the_brightness_fades)
{
	stage_begin(NINE RGB);
	base("all", "breathe", "rise=1040ms|hold=0|fall=1040ms|rest=0");
	fade_to(false, SETTING_UNSET, 8320 * MS);
	/* The breath peaks at 1040 ms, and then every 2080 ms. */
	for (int breath = 0; breath < 4; breath++) {
		stage_run(1040 * MS);
		assert_string_equal(motion(0), "chip");
		expect_near(light(0, 1) / FULL, pow((7 - 2 * breath) / 8.0, 2.2), 0.05);
		stage_run(1040 * MS);
	}
	expect_rest();
}

TEST(a_loop_of_frames_goes_on_through_a_fade_and_returns_to_its_chip)
{
	stage_begin(BAR);
	base("all", "blink", "");
	fade_to(SETTING_UNSET, 50, 3000 * MS);
	assert_string_equal(offload_reason(0), "the brightness is fading");
	stage_run(5000 * MS);
	assert_string_equal(motion(0), "chip");
	expect_near(peak_over(1, 2000 * MS) / FULL, pow(0.5, 2.2), 0.01);
}

TEST(an_hour_of_fading_draws_few_frames_and_survives_a_reload)
{
	stage_begin(PANEL "[daemon]\nfade = 1h\n");
	base("all", "solid", "fade=0");

	double full = light(0, 1);

	fade_to(false, SETTING_UNSET, FADE_DEFAULT);
	stage_run(1800000 * MS);
	stage_reload(PANEL);
	expect_near(light(0, 1) / full, pow(0.5, 2.2), 0.01);
	assert_in_range(stage.steps, 500, 1100);
	fade_to(false, SETTING_UNSET, 0);
	assert_true(light(0, 1) == 0);
}

TEST(an_alarm_stays_through_off_at_the_last_brightness)
{
	stage_begin(NINE);
	base("all", "solid", "");
	play("alarm", "nine.1", "solid", "stays=off");
	play("above", "nine.1-2", "solid", "color=off|priority=90");
	set_brightness("", 67);
	assert_string_equal(shades(), "006666666");
	set_brightness("", 0);
	assert_string_equal(shades(), "600000000");
	set_brightness("", 100);
	stop("above");
	fade_to(false, SETTING_UNSET, 900 * MS);
	stage_run(605 * MS);
	assert_string_equal(shades(), "933333333");
	stage_run(400 * MS);
	assert_string_equal(shades(), "900000000");
	stop("alarm");
	assert_string_equal(shades(), "000000000");
	expect_rest();
}

TEST(layers_stay_over_the_sleep_cue_and_over_what_an_exit_leaves)
{
	stage_begin(NINE "[cue sleep]\nbrightness = 33%\n");
	base("nine.9", "solid", "");
	play("a", "nine.1", "solid", "stays=sleep|fade=1h");
	play("b", "nine.2", "solid", "stays=exit");
	play("c", "nine.1-3", "solid", "priority=99");
	engine_standby(stage.engine, STAYS_SLEEP, "sleep", stage.now);
	stage_step();
	assert_string_equal(shades(), "933333333");
	engine_standby(stage.engine, STAYS_EXIT, NULL, stage.now);
	stage_step();
	assert_string_equal(shades(), "090000000");
	engine_standby_on_bases(stage.engine);
	stage_step();
	assert_string_equal(shades(), "090000009");
}

TEST(a_breath_that_stays_displaces_a_cue_that_would_keep_it_off_the_chip)
{
	stage_begin(NINE "[cue sleep]\n");
	play("call", "nine.1", "breathe", "stays=sleep|sync=yes");
	engine_standby(stage.engine, STAYS_SLEEP, "sleep", stage.now);
	stage_step();
	assert_string_equal(motion(0), "chip");
	assert_true(light(0, 1) < FULL / 100 && peak_over(1, 3000 * MS) > FULL * 0.9);
	assert_true(peak_over(2, 3000 * MS) == 0);
	expect_rest();
}

TEST(staying_is_refused_for_an_effect_that_needs_the_daemon)
{
	stage_begin(PANEL);
	assert_int_equal(try_play("a", "all", "breathe", "stays=off exit"), -EOPNOTSUPP);
	assert_non_null(strstr(stage.problem.text, "stays = exit needs an effect that is still"));
	assert_int_equal(try_play("a", "all", "solid", "stays=always"), -EINVAL);
	play("a", "all", "breathe", "stays=off");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fades_of_power_and_brightness_are_monotonic_and_end_at_rest),
		cmocka_unit_test(a_breath_stays_on_its_chip_while_the_brightness_fades),
		cmocka_unit_test(a_loop_of_frames_goes_on_through_a_fade_and_returns_to_its_chip),
		cmocka_unit_test(an_hour_of_fading_draws_few_frames_and_survives_a_reload),
		cmocka_unit_test(an_alarm_stays_through_off_at_the_last_brightness),
		cmocka_unit_test(layers_stay_over_the_sleep_cue_and_over_what_an_exit_leaves),
		cmocka_unit_test(
			a_breath_that_stays_displaces_a_cue_that_would_keep_it_off_the_chip),
		cmocka_unit_test(staying_is_refused_for_an_effect_that_needs_the_daemon),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
