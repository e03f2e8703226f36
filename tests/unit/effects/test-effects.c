
#include "lib/board/sections/effect.h"
#include "tests/unit/config/fixture.h"

#define MS USEC_PER_MSEC
#define MAX_LEDS 24

static struct board *board;
static struct effect_config config;
static struct layout layout;
static struct levels levels;
static struct moment moment;
static struct color pixels[MAX_LEDS];

static void unload(void)
{
	effect_config_clear(&config);
	layout_clear(&layout);
	board_free(TAKE(board));
}

static void load_at(const char *effect, const char *keys, size_t count, const struct point *points)
{
	CLEAR_WITH(props_clear) struct props given = keys_from(keys);
	struct problem problem;

	unload();
	board = board_from("");
	if (board_make_config(board, effect, &given, USE_BASE, &config, &problem) < 0)
		fail_msg("%s", problem.text);
	effect_lay_out(&config.effect, &layout, points, count);
	levels = (struct levels){ 0 };
	moment = (struct moment){ .levels = &levels };
}

static void load(const char *effect, const char *keys, size_t count)
{
	load_at(effect, keys, count, NULL);
}

static usec_t render(usec_t time)
{
	moment.time = time;
	effect_listen(&config.effect, &moment);
	return effect_render(&config.effect, &layout, &moment, pixels);
}

/* The picture at a time, as hexadecimal colours. */
static const char *at(usec_t time)
{
	static char text[MAX_LEDS * 7 + 1];
	uint8_t rgb[3];

	(void)render(time);
	text[0] = '\0';
	for (size_t i = 0; i < layout.count; i++) {
		color_to_bytes(pixels[i], rgb);
		text_append(text, sizeof(text), "%s%02x%02x%02x", i ? " " : "", rgb[0], rgb[1],
		            rgb[2]);
	}
	return text;
}

/* The same as brightness from 0 to 9. */
static const char *shades_at(usec_t time)
{
	static char text[MAX_LEDS + 1];

	(void)render(time);
	memset(text, 0, sizeof(text));
	for (size_t i = 0; i < layout.count; i++)
		text[i] = (char)('0' + lrintf(color_peak(pixels[i]) * 9));
	return text;
}

static const struct point grid[] = { { 0, 0 }, { 1, 0 }, { 2, 0 }, { 0, 1 }, { 1, 1 },
	                             { 2, 1 }, { 0, 2 }, { 1, 2 }, { 2, 2 } };

TEST(gradients_mix_in_oklab)
{
	/* The midpoints of CSS's color-mix(in oklab, ...). */
	load("solid", "colors=red blue", 3);
	assert_string_equal(at(0), "ff0000 8c53a2 0000ff");
	load("solid", "colors=black white|direction=backward", 3);
	assert_string_equal(at(0), "ffffff 636363 000000");
	assert_true(render(0) == USEC_NEVER);
}

TEST(a_breath_has_its_five_times)
{
	load("breathe", "delay=1s|rise=900ms|hold=2s|fall=1800ms|rest=3s", 1);
	assert_string_equal(shades_at(999 * MS), "0");
	assert_string_equal(shades_at(1300 * MS), "3");
	assert_string_equal(shades_at(3000 * MS), "9");
	assert_string_equal(shades_at(4300 * MS), "7");
	assert_string_equal(shades_at(8000 * MS), "0");
	assert_string_equal(shades_at(9000 * MS), "3");
	assert_true(render(0) == 1000 * MS);
	assert_true(render(1300 * MS) == 1300 * MS);
	assert_true(render(2000 * MS) == 3900 * MS);
	assert_true(render(6000 * MS) == 8700 * MS);
}

TEST(breaths_take_turns_and_colours)
{
	load("blink", "hold=1s|rest=2s|stagger=1s|colors=red blue", 2);
	assert_string_equal(at(0), "ff0000 000000");
	assert_string_equal(at(1000 * MS), "000000 ff0000");
	assert_string_equal(at(3000 * MS), "0000ff 000000");
	load("blink", "hold=1s|rest=2s|channel-stagger=1s", 1);
	assert_string_equal(at(1000 * MS), "00ff00");
	assert_string_equal(at(2000 * MS), "0000ff");
}

TEST(a_breath_can_stay)
{
	load("breathe", "hold=forever", 1);
	assert_string_equal(shades_at(86400000 * MS), "9");
	assert_true(render(2000 * MS) == USEC_NEVER);
}

TEST(speed_brightness_and_repeat_work_on_any_type)
{
	load("blink", "speed=2|repeat=2|brightness=20%|stagger=520ms", 2);
	assert_string_equal(at(0), "333333 000000");
	assert_string_equal(at(1040 * MS), "000000 000000");
	assert_string_equal(at(1039 * MS), "000000 333333");
	assert_true(effect_length(&config.effect, &layout) == 1300 * MS);
	load("solid", "repeat=3", 1);
	assert_string_equal(shades_at(2999 * MS), "9");
	assert_string_equal(shades_at(3000 * MS), "0");
	assert_true(render(3000 * MS) == USEC_NEVER);
}

TEST(keyframes_ease_and_wrap)
{
	load("solid", "type=keyframes|keys=25% black, 75% white|period=4s", 1);
	assert_string_equal(at(2000 * MS), "636363");
	assert_string_equal(at(4000 * MS), "636363");
	assert_string_equal(at(1500 * MS), "222222");
	/* Smoothstep of a quarter is 5/32, and that cubed is 0.0038 of the light. */
	load("solid", "type=keyframes|keys=25% black, 75% white|period=4s|easing=smooth", 1);
	assert_string_equal(at(1500 * MS), "0c0c0c");
	load("solid", "type=keyframes|keys=color off|color=red|easing=step", 1);
	assert_string_equal(at(999 * MS), "ff0000");
	assert_true(render(10 * MS) == 1000 * MS);
}

TEST(positions_give_direction)
{
	static const char *const cases[][3] = {
		{ "right", "900900900", "090090090" }, { "left", "009009009", "090090090" },
		{ "down", "999000000", "000999000" },  { "up", "000000999", "000999000" },
		{ "out", "000090000", "090909090" },   { "in", "909000909", "090909090" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(free)
		char *keys = xasprintf(
			"type=keyframes|keys=0%% white, 20%% off|easing=step|spread=1|period=3s|direction=%s",
			cases[i][0]);

		load_at("solid", keys, 9, grid);
		assert_string_equal(shades_at(500 * MS), cases[i][1]);
		assert_string_equal(shades_at(cases[i][0][0] == 'o' ? 1500 * MS : 1100 * MS),
		                    cases[i][2]);
	}
}

TEST(frames_repeat_over_the_target)
{
	load("chase", "color=white", 6);
	assert_string_equal(shades_at(0), "900090");
	assert_string_equal(shades_at(128 * MS), "090009");
	assert_string_equal(shades_at(512 * MS), "900090");
	load("chase", "color=white|advance=beat|repeat=1", 4);
	moment.beats = 3;
	assert_string_equal(shades_at(0), "0009");
	moment.beats = 4;
	assert_true(effect_is_finished(&config.effect, &layout, &moment));
}

TEST(density_is_the_share_of_leds_that_sparkle)
{
	int lit = 0;

	load("twinkle", "density=30%", 20);
	for (int step = 0; step < 1000; step++) {
		(void)render(step * 777 * MS);
		for (size_t i = 0; i < layout.count; i++)
			lit += color_peak(pixels[i]) > 0;
	}
	assert_in_range(lit, 5600, 6400);
}

TEST(a_meter_fills_to_its_value)
{
	load("progress", "color=white|value=40%", 10);
	assert_string_equal(shades_at(0), "9999000000");
	assert_true(color_peak(pixels[4]) == 0);
	load("progress", "color=white|value=0.4333", 10);
	assert_string_equal(shades_at(0), "9999300000");
	load_at("progress", "color=white|value=0.6667|direction=up", 9, grid);
	assert_string_equal(shades_at(0), "000999999");
}

TEST(a_meter_holds_its_peak)
{
	load("vu", "color=white|input=left|peak-hold=1s", 5);
	levels = (struct levels){ .left = 0.8F, .sound = true };
	assert_string_equal(shades_at(0), "99990");
	levels.left = 0.2F;
	assert_string_equal(shades_at(500 * MS), "90090");
	assert_true(render(600 * MS) == 1000 * MS);
	assert_string_equal(shades_at(1000 * MS), "90000");

	/* A peak a rounding error past an LED's edge is held on the last LED that it lit. */
	levels.left = 0.600001F;
	assert_string_equal(shades_at(2000 * MS), "99900");
	levels.left = 0.2F;
	assert_string_equal(shades_at(2500 * MS), "90900");
}

TEST(a_spectrum_has_a_band_for_each_led_or_column)
{
	load("spectrum", "color=white", 16);
	levels.bands[0] = levels.bands[35] = 1;
	assert_string_equal(shades_at(0), "9000000090000000");
	load_at("spectrum", "color=white", 9, grid);
	levels.bands[0] = 1;
	levels.bands[63] = 1 / 3.0F;
	assert_string_equal(shades_at(0), "900900909");
}

TEST(depth_is_the_share_that_sound_controls)
{
	load("solid", "modulate=bass|depth=60%", 1);
	assert_string_equal(at(0), "666666");
	levels.bass = 1;
	assert_string_equal(at(0), "ffffff");
}

TEST(shipped_effects_keep_still_when_they_say_so)
{
	CLEANUP(board_free) struct board *shipped = board_from("");
	uint32_t seed = 7;

	assert_true(board_effects(shipped)->count >= 32);
	for (size_t i = 0; i < board_effects(shipped)->count; i++) {
		load(board_effects(shipped)->items[i].name, "", 1 + next_random(&seed) % 12);
		assert_non_null(props_get(&board_effects(shipped)->items[i].keys, "description"));
		for (int round = 0; round < 200; round++) {
			usec_t time = next_random(&seed), next = render(time);
			CLEANUP(free) char *before = xstrdup(at(time));

			assert_true(next >= time);
			if (next > time)
				assert_string_equal(at(MIN(next, time + 99999 * MS) - 1), before);
		}
	}
	unload();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(gradients_mix_in_oklab),
		cmocka_unit_test(a_breath_has_its_five_times),
		cmocka_unit_test(breaths_take_turns_and_colours),
		cmocka_unit_test(a_breath_can_stay),
		cmocka_unit_test(speed_brightness_and_repeat_work_on_any_type),
		cmocka_unit_test(keyframes_ease_and_wrap),
		cmocka_unit_test(positions_give_direction),
		cmocka_unit_test(frames_repeat_over_the_target),
		cmocka_unit_test(density_is_the_share_of_leds_that_sparkle),
		cmocka_unit_test(a_meter_fills_to_its_value),
		cmocka_unit_test(a_meter_holds_its_peak),
		cmocka_unit_test(a_spectrum_has_a_band_for_each_led_or_column),
		cmocka_unit_test(depth_is_the_share_that_sound_controls),
		cmocka_unit_test(shipped_effects_keep_still_when_they_say_so),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
