/*
 * An LED's light depends on its own colour and the brightness settings, as nearly as its chip
 * allows, and a fade is monotonic. The light is that of the models.
 */

#include "tests/unit/engine/stage.h"

/* No two frames fall into this time at 60 fps. */
#define TICK (16 * MS)
#define ROUNDING 1e-6 /* microamps */

/* The average of PWM 255 on a matrix: `volts` over 10k, at full scaling. */
#define MATRIX_FULL(volts, gcc, duty) ((volts)*100.0 * (gcc) / 256 * 255 / 256 * (duty)*255 / 256)
#define AT_20_MA "resistor = 3.8k\n"

/* The chips at 20 mA, from their datasheets. A 3731's peak is fixed, at 34 mA. */
static const struct fitting {
	const char *ini;
	unsigned currents; /* the settings of the whole chip's current, in equal steps */
	unsigned scalings; /* the same for one channel's */
	double full;       /* the average of PWM 255 at the highest, in microamps */
	double peak;       /* the most that an output may carry */
	bool is_divided;   /* its settings are 1, 1/2, 1/3 and so on, for each channel */
} fittings[] = {
	{ PANEL RGB, 149, 255, MATRIX_FULL(343, 149, 33 / 34.13 / 4), 20e3, false },
	{ CHIP("a", "is31fl3741", "0x30") RGB, 134, 255, MATRIX_FULL(383, 134, 1 / 1.125 / 9), 20e3,
	  false },
	{ CHIP("a", "is31fl3743a", "0x20") RGB, 149, 255, MATRIX_FULL(343, 149, 1 / 1.034 / 11),
	  20e3, false },
	{ CHIP("a", "is31fl3745", "0x20") RGB, 149, 255, MATRIX_FULL(343, 149, 1.0 / 8), 20e3,
	  false },
	{ BAR RGB, 4, 1, FULL, 20e3, false },
	{ NINE RGB, 4, 1, FULL, 20e3, false },
	{ SIX RGB, 4, 1, FULL, 20e3, false },
	{ CHIP("a", "is31fl3731", "0x74") RGB, 1, 1, 64700.0 / 20 * 255 / 256, 34e3, false },
	{ CHIP("a", "sn3218", "0x54") RGB AT_20_MA, 1, 1, FULL, 20e3, false },
	{ CHIP("a", "is31fl3235", "0x3c") RGB AT_20_MA, 4, 1, FULL, 20e3, true },
	{ CHIP("a", "is31fl3236", "0x3c") RGB AT_20_MA, 4, 1, FULL, 20e3, true },
};

/* The first LED is under test, and the second is its neighbour. */
#define CHANNELS 6

struct rgb {
	unsigned parts[3];
};

static void set_color(unsigned led, struct rgb color, const char *more)
{
	char target[32], keys[96];

	text_format(target, sizeof(target), "%s.%u", stage.board->chips[0].name, led);
	text_format(keys, sizeof(keys), "color=#%02x%02x%02x%s", color.parts[0], color.parts[1],
	            color.parts[2], more);
	base(target, "solid", keys);
}

static double green_to_red(void)
{
	return light(0, 2) / light(0, 1);
}

TEST(a_dim_light_does_not_flare_as_it_fades_out)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(fittings); i++) {
		bool is_layer = i % 2;

		stage_begin(fittings[i / 2].ini);
		base("all", "solid", "color=orange|brightness=3%");

		double red = light(0, 1), green = light(0, 2);

		stage_watch();
		if (is_layer)
			play("dark", "all", "solid", "color=off|fade=300ms");
		else
			base("all", "solid", "color=off|fade=300ms");
		stage_run(400 * MS);
		assert_true(red > 0 && light(0, 1) == 0);
		assert_true(stage.chips[0].most[0] <= red && stage.chips[0].most[1] <= green);
	}
}

TEST(a_colour_that_a_client_has_dimmed_keeps_its_hue)
{
	static const char *const neighbours[][2] = {
		{ "solid", "color=off" },
		{ "solid", "color=white" },
		{ "rainbow", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(neighbours); i++) {
		stage_begin(PANEL RGB);
		base("panel.2-4", neighbours[i][0], neighbours[i][1]);
		base("panel.1", "solid", "color=#140d00");
		stage_run(100 * MS);
		assert_near(green_to_red(), pow(13 / 20.0, 2.2), 0.01);
	}
}

TEST(a_dim_loop_keeps_its_hue)
{
	static const char *const loops[][2] = {
		{ "blink", "color=#140d00" },
		{ "chase", "color=#140d00" },
		{ "blink", "color=#ffa600|brightness=8%" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(loops); i++) {
		stage_begin(PANEL RGB);
		base("panel.2", "solid", "color=white");
		base("panel.1", loops[i][0], loops[i][1]);
		assert_near(green_to_red(), pow(13 / 20.0, 2.2), 0.02);
	}
}

TEST(a_dim_breath_on_the_chip_has_the_lowest_current)
{
	static const char *const chips[] = { BAR RGB, NINE RGB, SIX RGB };

	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		stage_begin(chips[i]);
		base("all", "blink", "color=#140d00");
		stage_run(100 * MS);
		assert_string_equal(motion(0), "chip");
		assert_near(stage.chips[0].most_peak, 5000, ROUNDING);
		assert_true(light(0, 2) > 0);
	}
}

TEST(a_bright_loop_that_fades_in_leaves_a_dim_base_alone_at_first)
{
	stage_begin(PANEL RGB);
	base("panel.1", "solid", "color=orange|brightness=3%");

	double red = light(0, 1);

	play("wave", "panel.1", "rainbow", "fade=1h");
	stage_run(100 * MS);
	assert_near(light(0, 1), red, red * 0.05);
}

TEST(orange_is_hardly_ever_red_on_its_way_out)
{
	usec_t red_time = 0;

	stage_begin(PANEL RGB);
	base("panel.1", "solid", "color=orange");
	base("panel.1", "solid", "color=off|fade=5s");
	for (usec_t time = 0; time < 5100 * MS; time += 5 * MS) {
		stage_run(5 * MS);
		red_time += light(0, 1) > 0 && light(0, 2) == 0 ? 5 * MS : 0;
	}
	assert_in_range(red_time, 0, 249 * MS);
}

TEST(a_sunrise_has_many_steps_from_its_start)
{
	static const char *const sunrises[][2] = {
		{ "solid", "color=orange|fade=30s" },
		{ "breathe", "color=orange|rise=90s|hold=forever" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(sunrises); i++) {
		unsigned steps = 0;

		stage_begin(PANEL RGB);
		base("panel.1", sunrises[i][0], sunrises[i][1]);
		for (usec_t time = 0; time < 6400 * MS; time += TICK) {
			double before = light(0, 1);

			stage_run(TICK);
			assert_true(light(0, 1) >= before - ROUNDING);
			steps += light(0, 1) > before + ROUNDING;
		}
		assert_in_range(steps, 200, 400);
	}
}

static void switch_light(bool by_power, bool on)
{
	if (by_power)
		set_power("", on);
	else
		set_brightness("panel", on ? 100 : 0);
}

TEST(a_colour_that_was_replaced_in_the_dark_does_not_return)
{
	for (unsigned i = 0; i < 4; i++) {
		bool by_power = i & 1, is_layer = i & 2;

		stage_begin(PANEL RGB);
		base("panel.1", "solid", is_layer ? "color=red" : "color=blue");
		if (is_layer)
			play("blue", "panel.1", "solid", "color=blue|fade=2s");
		stage_run(3000 * MS);
		assert_true(light(0, 3) > 0);
		switch_light(by_power, false);
		stage_watch();
		if (is_layer)
			stop("blue");
		else
			base("panel.1", "solid", "color=red|fade=2s");
		switch_light(by_power, true);
		stage_run(2100 * MS);
		assert_near(stage.chips[0].most[2], 0, ROUNDING);
		assert_near(light(0, 1), fittings[0].full, 5);
	}
}

TEST(min_current_is_the_lowest_peak_and_pwm_dims_on)
{
	static const struct {
		const char *ini;
		double least, most;
	} cases[] = {
		{ PANEL RGB "max-current = 4mA\nmin-current = 50uA\n", 50, 70 },
		{ PANEL RGB "min-current = 1mA\nwhite-balance = 100% 20% 50%\n", 1000, 1070 },
		{ BAR RGB "min-current = 7mA\n", 10000, 10000 },
		{ NINE RGB "min-current = 10mA\n", 10000, 10000 },
		{ SIX RGB "max-current = 19mA\nmin-current = 17mA\n", 15000, 15000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sim_light lit;

		stage_begin(cases[i].ini);
		set_color(1, (struct rgb){ { 255, 255, 255 } }, "");
		set_color(2, (struct rgb){ { 9, 9, 9 } }, "");

		double full = light(0, 1);

		for (int brightness = 100; brightness >= 5; brightness -= 5) {
			set_brightness("", brightness);
			sim_get_light(stage.chips[0].model, stage.now, &lit);
			for (unsigned channel = 0; channel < CHANNELS; channel++)
				assert_true(lit.peak[channel] >= cases[i].least - ROUNDING);
			assert_near(light(0, 1), full * pow(brightness / 100.0, 2.2), full / 255);
		}
		assert_true(lit.peak[0] <= cases[i].most + ROUNDING);
	}
}

TEST(the_configuration_is_told_what_the_chip_cannot_do)
{
	assert_non_null(strstr(findings_in(PANEL "max-current = 4mA\nmin-current = 5mA\n"),
	                       "min-current: 5mA is above max-current, 4mA"));
	assert_non_null(strstr(findings_in(SIX "max-current = 19mA\nmin-current = 17mA\n"),
	                       "min-current is limited to 15mA"));
	assert_non_null(strstr(findings_in(PANEL "scan-lines = 1\n"), "may then not supply SW1"));
	assert_null(strstr(findings_in(PANEL "scan-lines = 2\n"), "SW1"));
}

/* As often dim as bright, and now and then black. */
static struct rgb random_color(uint32_t *seed)
{
	static const unsigned tops[] = { 0, 4, 16, 40, 100, 160, 255, 255 };
	unsigned top = tops[next_random(seed) % ARRAY_SIZE(tops)];
	struct rgb color;

	for (unsigned part = 0; part < 3; part++)
		color.parts[part] = next_random(seed) % (top + 1);
	return color;
}

static int random_brightness(uint32_t *seed)
{
	return next_random(seed) % 2 ? 100 : (int)(1 + next_random(seed) % 100);
}

/* The light of one step of PWM, at the lowest current that gives `ceiling`. */
static double pwm_step(const struct fitting *fitting, double ceiling)
{
	if (fitting->is_divided)
		return 1 / fmin(floor(1 / ceiling), fitting->currents) / 255;
	return fmax(ceil(ceiling * fitting->currents), 1) / fitting->currents / 255;
}

/* The limits are those of docs/color.md. */
static void assert_light(const struct fitting *fitting, const struct rgb colors[2], double key,
                         double brightness)
{
	double full = pow(brightness, 2.2), wanted[CHANNELS], peaks[2] = { 0, 0 };

	for (unsigned i = 0; i < CHANNELS; i++) {
		unsigned code = colors[i / 3].parts[i % 3];

		wanted[i] = full * pow(key * code / 255, 2.2);
		peaks[i / 3] = fmax(peaks[i / 3], wanted[i]);
	}

	double step = pwm_step(fitting, fmin(full, 5 * fmax(peaks[0], peaks[1])));
	double dim_step = fitting->is_divided ? pwm_step(fitting, 0) : step / fitting->scalings;

	for (unsigned i = 0; i < CHANNELS; i++) {
		bool is_dim = 5 * peaks[i / 3] < full;
		double error = is_dim ? fmax(dim_step, wanted[i] * 0.021) : step;

		assert_near(light(0, i + 1) / fitting->full, wanted[i], error * 1.001);
		assert_true(wanted[i] > 0 || light(0, i + 1) == 0);
		assert_true(wanted[i] == 0 || wanted[i] < peaks[i / 3] || light(0, i + 1) > 0);
	}
}

struct sample {
	double lit[CHANNELS];
};

static struct sample start_watching(void)
{
	struct sample sample;

	stage_watch();
	for (unsigned i = 0; i < CHANNELS; i++)
		sample.lit[i] = light(0, i + 1);
	return sample;
}

/* Over every byte since start_watching(). */
static void assert_no_flare(const struct fitting *fitting, const struct sample *before)
{
	assert_true(stage.chips[0].most_peak <= fitting->peak + ROUNDING);
	for (unsigned i = 0; i < CHANNELS; i++)
		assert_true(stage.chips[0].most[i] <=
		            fmax(before->lit[i], light(0, i + 1)) + ROUNDING);
}

/* A larger chip than the 3746A takes longer to watch, and gets fewer rounds. */
static unsigned rounds(unsigned most)
{
	return most * 72 / MAX(sim_channel_count(stage.chips[0].model), 72);
}

TEST(any_colour_has_its_light_beside_any_neighbour)
{
	for (size_t chip = 0; chip < ARRAY_SIZE(fittings); chip++) {
		uint32_t seed = 2654435761U * (uint32_t)(chip + 1);

		stage_begin(fittings[chip].ini);
		for (unsigned round = 0; round < rounds(150); round++) {
			struct rgb colors[] = { random_color(&seed), random_color(&seed) };
			int brightness = random_brightness(&seed), key = random_brightness(&seed);
			char more[32];

			text_format(more, sizeof(more), "|brightness=%d%%", key);
			for (unsigned change = 0; change < 3; change++) {
				struct sample before = start_watching();

				if (change < 2)
					set_color(change + 1, colors[change], more);
				else
					set_brightness("", brightness);
				assert_no_flare(&fittings[chip], &before);
			}
			assert_light(&fittings[chip], colors, key / 100.0, brightness / 100.0);
		}
	}
}

static float part_of_picture(unsigned part)
{
	struct color color = first_pixel();

	return (float[]){ color.r, color.g, color.b }[part];
}

/* Fades the first LED, and returns the most that a channel went against its colour. */
static double worst_reversal(const struct fitting *fitting, struct rgb to, usec_t time)
{
	double worst = 0, back[3] = { 0 }, forth[3] = { 0 };
	bool rose[3] = { false }, fell[3] = { false };
	char more[32];

	text_format(more, sizeof(more), "|fade=%dms", (int)(time / MS));
	for (usec_t done = -TICK; done < time + 2 * TICK; done += TICK) {
		float was[] = { part_of_picture(0), part_of_picture(1), part_of_picture(2) };
		struct sample before = start_watching();

		if (done < 0)
			set_color(1, to, more);
		else
			stage_run(TICK);
		/* A call makes a new plan, and takes back the frames that were drawn ahead. */
		if (done % (9 * TICK) == 0)
			set_power("", true);
		/* The end of a fade is a frame of its own, and may share a tick. */
		if (stage.frames <= 1)
			assert_no_flare(fitting, &before);
		for (unsigned i = 0; i < 3; i++) {
			rose[i] |= part_of_picture(i) > was[i] + 1e-5F;
			fell[i] |= part_of_picture(i) < was[i] - 1e-5F;
			forth[i] = fmax(forth[i], light(0, i + 1) - before.lit[i]);
			back[i] = fmax(back[i], before.lit[i] - light(0, i + 1));
		}
	}
	/* Between two hues, a channel may rise and then fall. */
	for (unsigned i = 0; i < 3; i++)
		if (rose[i] != fell[i])
			worst = fmax(worst, rose[i] ? back[i] : forth[i]);
	return worst;
}

TEST(any_fade_is_monotonic_beside_any_neighbour)
{
	static const struct rgb black;

	for (size_t chip = 0; chip < ARRAY_SIZE(fittings); chip++) {
		const struct fitting *fitting = &fittings[chip];
		uint32_t seed = 2246822519U * (uint32_t)(chip + 1);

		stage_begin(fitting->ini);
		for (unsigned round = 0; round < rounds(25); round++) {
			usec_t time = (200 + next_random(&seed) % 1000) * MS;
			int brightness = random_brightness(&seed);
			double step =
				fitting->full * pwm_step(fitting, pow(brightness / 100.0, 2.2));

			set_brightness("", brightness);
			set_color(2, random_color(&seed), "");
			assert_near(worst_reversal(fitting, random_color(&seed), time), 0,
			            ROUNDING);
			/* Two colours may be rounded to steps that lie in the opposite order. */
			assert_near(worst_reversal(fitting, random_color(&seed), time), 0, step);
			assert_near(worst_reversal(fitting, black, time), 0, ROUNDING);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_dim_light_does_not_flare_as_it_fades_out),
		cmocka_unit_test(a_colour_that_a_client_has_dimmed_keeps_its_hue),
		cmocka_unit_test(a_dim_loop_keeps_its_hue),
		cmocka_unit_test(a_dim_breath_on_the_chip_has_the_lowest_current),
		cmocka_unit_test(a_bright_loop_that_fades_in_leaves_a_dim_base_alone_at_first),
		cmocka_unit_test(orange_is_hardly_ever_red_on_its_way_out),
		cmocka_unit_test(a_sunrise_has_many_steps_from_its_start),
		cmocka_unit_test(a_colour_that_was_replaced_in_the_dark_does_not_return),
		cmocka_unit_test(min_current_is_the_lowest_peak_and_pwm_dims_on),
		cmocka_unit_test(the_configuration_is_told_what_the_chip_cannot_do),
		cmocka_unit_test(any_colour_has_its_light_beside_any_neighbour),
		cmocka_unit_test(any_fade_is_monotonic_beside_any_neighbour),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
