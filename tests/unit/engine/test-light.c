/* The colour pipeline, measured on the models. */

#include "tests/unit/engine/stage.h"

static double total(size_t chip)
{
	double sum = 0;

	for (unsigned channel = 1; channel <= stage.board->chips[chip].model->channels; channel++)
		sum += light(chip, channel);
	return sum;
}

TEST(light_is_the_code_to_the_gamma_times_the_balance)
{
	stage_begin(NINE RGB "gamma = 2\nwhite-balance = 100% 80% 50%\n");
	base("nine.1", "solid", "color=#80ffff");
	assert_near(light(0, 1), FULL * 0.252, FULL / 255);
	assert_near(light(0, 2), FULL * 0.8, FULL / 255);
	assert_near(light(0, 3), FULL * 0.5, FULL / 255);
	set_brightness("", 50);
	set_brightness("nine", 50);
	assert_near(light(0, 2), FULL * 0.8 / 16, FULL / 255 / 4);

	/* The same for a breath on the chip, at its peak. */
	base("nine.1", "blink", "color=#80ffff");
	stage_run(100 * MS);
	assert_string_equal(motion(0), "chip");
	assert_near(light(0, 2), FULL * 0.8 / 16, FULL / 255 / 4);
}

TEST(the_faintest_colour_lights_and_zero_is_dark)
{
	stage_begin(PANEL RGB BAR RGB NINE RGB SIX RGB);
	base("all", "solid", "color=#000100|brightness=1%");
	for (int brightness = 100; brightness >= 0; brightness--) {
		set_brightness("", brightness);
		for (size_t chip = 0; chip < 4; chip++)
			assert_true((light(chip, 2) > 0) == (brightness > 0) &&
			            light(chip, 1) == 0);
	}
}

TEST(dim_orange_keeps_its_hue)
{
	static const char *const boards[] = { PANEL RGB, PANEL RGB "max-current = 4mA\n" };
	const double ratio = pow(165 / 255.0, 2.2);

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		stage_begin(boards[i]);
		base("all", "solid", "color=orange|brightness=10%");
		assert_near(light(0, 2) / light(0, 1), ratio, ratio * 0.03);
		base("all", "solid", "color=orange");
		set_brightness("panel", 10);
		assert_near(light(0, 2) / light(0, 1), ratio, ratio * 0.03);
	}
}

TEST(a_change_of_brightness_never_overshoots)
{
	uint32_t seed = 1;

	stage_begin(PANEL RGB BAR RGB NINE RGB SIX RGB);
	base("all", "solid", "color=orange");
	for (int round = 0; round < 100; round++) {
		double before[4];

		for (size_t chip = 0; chip < 4; chip++)
			before[chip] = light(chip, 1);
		stage_watch();
		set_brightness("", (int)(next_random(&seed) % 101));
		for (size_t chip = 0; chip < 4; chip++)
			assert_true(stage.chips[chip].most[0] <=
			            fmax(before[chip], light(chip, 1)) + 1e-6);
	}
}

TEST(a_slow_fade_is_monotonic)
{
	stage_begin(NINE RGB PANEL RGB);
	set_brightness("panel", 30);
	for (int sign = 1; sign >= -1; sign -= 2) {
		base("nine panel.1", "solid",
		     sign > 0 ? "color=#ffa540|fade=20s" : "color=off|fade=20s");
		for (int frame = 0; frame < 1300; frame++) {
			double before[6];

			for (unsigned i = 0; i < 6; i++)
				before[i] = light(i / 3, i % 3 + 1);
			stage_run(16 * MS);
			for (unsigned i = 0; i < 6; i++)
				assert_true(sign * (light(i / 3, i % 3 + 1) - before[i]) >= 0);
		}
		assert_true(light(0, 1) == (sign > 0 ? FULL : 0));
	}
}

TEST(a_frame_over_the_budget_is_dimmed_as_a_whole)
{
	static const char *const effects[] = { "solid", "blink" };

	for (size_t i = 0; i < ARRAY_SIZE(effects); i++) {
		stage_begin(NINE RGB "current-budget = 30mA\n" BAR "current-budget = 30mA\n");
		base("nine", effects[i], "color=yellow");
		base("bar", effects[i], "color=yellow");
		stage_run(100 * MS);
		assert_in_range(total(0), 29000, 30000);
		assert_in_range(total(1), 28700, 30000);
		assert_true(light(0, 1) == light(0, 8));
		assert_near(engine_view(stage.engine, 0).microamps, total(0), 1);
	}
}

static const char *pick(uint32_t *seed, const char *const *user_settings, size_t count)
{
	return user_settings[next_random(seed) % count];
}

#define PICK(seed, ...) \
	pick(seed, (const char *const[]){ __VA_ARGS__ }, \
	     ARRAY_SIZE(((const char *[]){ __VA_ARGS__ })))

#define LIMITED_BOARD \
	PANEL RGB \
		"scan-lines = 2\nmax-current = 12mA\ncurrent-budget = 40mA\nwhite-balance = 1 0.8 0.6\n" BAR \
		"max-current = 17mA\ncurrent-budget = 50mA\ngpio-inputs = 9\nrefresh = 3s\n" NINE \
			RGB "max-current = 33mA\ncurrent-budget = 60mA\nrefresh = 2s\n" SIX \
		"cascade-from = nine\nmax-current = 5mA\n[cue sleep]\neffect = blink\n" \
		"[daemon]\ncurrent-budget = 90mA\n"

static void call_at_random(uint32_t *seed)
{
	const char *target = PICK(seed, "all", "panel.1-5", "bar", "bar.1-4", "nine", "nine.1",
	                          "nine.2", "six", "six.1", "nine six");
	const char *effect = PICK(seed, "solid", "solid", "blink", "blink", "breathe", "breathe",
	                          "chase", "rainbow", "twinkle", "vu");
	const char *keys = PICK(seed, "", "", "color=white", "color=#010203", "fade=300ms",
	                        "brightness=30%", "repeat=1", "hold=forever", "stagger=260ms",
	                        "modulate=line-in", "advance=line-in", "opacity=40%",
	                        "duration=400ms", "silence=200ms", "offload=require");
	const char *layer = PICK(seed, "a", "b"),
		   *chip = PICK(seed, "", "panel", "bar", "nine", "six");
	uint32_t dice = next_random(seed) % 20, amount = next_random(seed) % 101;

	if (dice < 7)
		(void)try_base(target, effect, keys);
	else if (dice < 10)
		(void)try_play(layer, target, effect, keys);
	else if (dice < 14)
		stop(layer);
	else if (dice < 15)
		set_brightness(chip, (int)amount);
	else if (dice < 16)
		set_power(chip, amount > 25);
	else if (dice < 17)
		engine_set_levels(
			stage.engine,
			&(struct levels){ .level = (float)amount / 100, .sound = amount > 30 },
			stage.now);
	else if (dice < 18)
		stage_reload(LIMITED_BOARD);
	else if (amount < 15)
		engine_standby(stage.engine, STAYS_SLEEP, "sleep", stage.now);
	else if (amount < 20)
		engine_standby_on_bases(stage.engine);
	else
		engine_wake(stage.engine);
	stage_step();
}

TEST(no_run_of_calls_breaks_a_rule_or_a_limit)
{
	static const double peaks[] = { 12e3, 17e3, 33e3, 5e3 },
			    budgets[] = { 40e3, 50e3, 60e3, 30e3 };

	for (uint32_t run = 1; run <= 8; run++) {
		uint32_t seed = run * 2654435761U;

		stage_begin(LIMITED_BOARD);
		for (size_t chip = 1; chip < 4; chip++)
			sim_set_line_in(stage.chips[chip].model, 1);
		for (int call = 0; call < 250; call++) {
			call_at_random(&seed);
			stage_run(next_random(&seed) % 400 * MS);
			for (size_t chip = 0; chip < 4; chip++)
				if (stage.chips[chip].most_peak > peaks[chip] ||
				    stage.chips[chip].most_total > budgets[chip] + 0.01)
					fail_msg("run %u, call %d: chip %zu draws too much", run,
					         call, chip);
			assert_true(total(0) + total(1) + total(2) + total(3) <= 90e3 + 0.01);
		}

		/* Whatever came before, one colour is then all that shows. */
		engine_wake(stage.engine);
		engine_reset(stage.engine, stage.now);
		stop("a");
		stop("b");
		base("bar.1", "solid", "");
		stage_run(1000 * MS);
		assert_near(total(0) + total(1) + total(2) + total(3), 15e3 * 255 / 256, 1);
	}
}

#define SAMPLES 2000

/* The chips' currents and an LED of the picture, at random moments among random calls. */
static void sample_a_run(uint32_t seed, bool ahead, double samples[SAMPLES][5])
{
	stage_begin(LIMITED_BOARD);
	if (!ahead)
		stage.events.queue_frame = NULL;
	for (size_t i = 0; i < SAMPLES; i++) {
		if (next_random(&seed) % 25 == 0)
			call_at_random(&seed);
		if (next_random(&seed) % 10 == 0)
			stage_step();
		stage_run(next_random(&seed) % (40 * MS));
		for (size_t chip = 0; chip < 4; chip++)
			samples[i][chip] = total(chip);
		if (next_random(&seed) % 10 == 0)
			samples[i][4] = first_pixel().r;
	}
}

TEST(frames_drawn_ahead_are_those_that_would_be_drawn_on_time)
{
	static double on_time[SAMPLES][5], ahead[SAMPLES][5];

	for (uint32_t run = 1; run <= 3; run++) {
		sample_a_run(run * 2654435761U, false, on_time);
		sample_a_run(run * 2654435761U, true, ahead);
		for (size_t i = 0; i < SAMPLES; i++)
			for (size_t part = 0; part < 5; part++)
				assert_near(ahead[i][part], on_time[i][part], 1e-6);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(light_is_the_code_to_the_gamma_times_the_balance),
		cmocka_unit_test(the_faintest_colour_lights_and_zero_is_dark),
		cmocka_unit_test(dim_orange_keeps_its_hue),
		cmocka_unit_test(a_change_of_brightness_never_overshoots),
		cmocka_unit_test(a_slow_fade_is_monotonic),
		cmocka_unit_test(a_frame_over_the_budget_is_dimmed_as_a_whole),
		cmocka_unit_test(no_run_of_calls_breaks_a_rule_or_a_limit),
		cmocka_unit_test(frames_drawn_ahead_are_those_that_would_be_drawn_on_time),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
