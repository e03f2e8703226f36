/* Effects in two dimensions: noise, text, and keyframes that turn, bounce and scatter. */
#include "lib/board/sections/effect.h"
#include "tests/unit/config/fixture.h"

#define MS USEC_PER_MSEC
#define MAX_LEDS 400

static struct board *board;
static struct effect_config config;
static struct layout layout;
static struct color pixels[MAX_LEDS];
static size_t width;
static struct problem problem;

static void unload(void)
{
	effect_config_clear(&config);
	layout_clear(&layout);
	board_free(TAKE(board));
}

static int try_keys(const char *effect, const struct props *keys)
{
	unload();
	board = board_from("");
	return board_make_config(board, effect, keys, USE_BASE, &config, &problem);
}

/* With no rows, the LEDs have no positions. */
static void lay_out(size_t columns, size_t rows)
{
	struct point points[MAX_LEDS];

	width = columns;
	for (size_t y = 0; y < rows; y++)
		for (size_t x = 0; x < columns; x++)
			points[y * columns + x] = (struct point){ (float)x, (float)y };
	layout_clear(&layout);
	effect_lay_out(&config.effect, &layout, rows ? points : NULL, columns * MAX(rows, 1));
}

static void load(const char *effect, const char *keys, size_t columns, size_t rows)
{
	CLEAR_WITH(props_clear) struct props given = keys_from(keys);

	if (try_keys(effect, &given) < 0)
		fail_msg("%s", problem.text);
	lay_out(columns, rows);
}

static int try_key(const char *key, const char *value)
{
	CLEAR_WITH(props_clear) struct props given = { 0 };

	props_set(&given, &(struct prop){ .key = key, .value = value });
	return try_keys("text", &given);
}

static usec_t render(usec_t time)
{
	return effect_render(&config.effect, &layout, &(struct moment){ .time = time }, pixels);
}

/* '#' for each LED above half, and a blank between rows. */
static const char *at(usec_t time)
{
	static char text[2 * MAX_LEDS];

	(void)render(time);
	text[0] = '\0';
	for (size_t i = 0; i < layout.count; i++)
		text_append(text, sizeof(text), "%s%c", i > 0 && i % width == 0 ? " " : "",
		            color_peak(pixels[i]) > 0.5F ? '#' : '.');
	return text;
}

TEST(text_that_fits_stands_in_the_middle)
{
	load("text", "text=HI", 9, 5);
	assert_string_equal(at(0), ".#.#.###. .#.#..#.. .###..#.. .#.#..#.. .#.#.###.");
	assert_true(render(0) == USEC_NEVER);
	load("text", "text=L", 4, 7);
	assert_string_equal(at(0), "#... #... #... #... #... #... ####");
	load("text", "text=L|font=5", 3, 7);
	assert_string_equal(at(0), "... #.. #.. #.. #.. ### ...");
	load("text", "text=H", 3, 3);
	assert_string_equal(at(0), "#.# ### #.#");
	load("text", "text=|background=blue", 2, 2);
	assert_string_equal(at(0), "## ##");
	assert_true(render(0) == USEC_NEVER);
}

TEST(every_time_of_day_fits_in_17_columns)
{
	for (int digit = 0; digit < 20; digit++) {
		CLEANUP(free)
		char *keys = xasprintf("text=%02d:%02d", digit % 10 * 11, digit % 10 * 11);

		load("text", keys, 17, digit < 10 ? 5 : 7);
		assert_true(render(0) == USEC_NEVER);
		lay_out(16, 7);
		assert_true(render(0) == 100 * MS);
	}
}

TEST(longer_text_scrolls_through_once_a_turn)
{
	load("text", "text=LT|repeat=2", 3, 5);
	assert_string_equal(at(0), "..# ..# ..# ..# ..#");
	assert_string_equal(at(299 * MS), "#.. #.. #.. #.. ###");
	assert_string_equal(at(600 * MS), "### .#. .#. .#. .#.");
	assert_string_equal(at(900 * MS), "... ... ... ... ...");
	assert_string_equal(at(1200 * MS), "#.. #.. #.. #.. ###");
	assert_true(render(250 * MS) == 300 * MS);
	assert_true(effect_length(&config.effect, &layout) == 2000 * MS);
	load("text", "text=LT|direction=right", 3, 5);
	assert_string_equal(at(0), "#.. ... ... ... ...");
	assert_string_equal(at(600 * MS), "#.. #.. #.. #.. ###");
	load("text", "text=LT|direction=up", 3, 5);
	assert_string_equal(at(400 * MS), "#.. #.. #.. #.. ###");
	assert_string_equal(at(700 * MS), "#.. ### ... ### .#.");
	load("text", "text=LT|direction=down", 3, 5);
	assert_string_equal(at(400 * MS), "### .#. .#. .#. .#.");
}

TEST(without_a_grid_each_word_is_a_bar)
{
	load("text", "text=HI L", 16, 0);
	assert_string_equal(at(0), ".#######....###.");
}

static char *drawing_of(uint32_t character, size_t rows)
{
	char text[5] = "";

	(void)text_encode(character, text);
	assert_int_equal(try_key("text", text), 0);
	lay_out(5, rows);
	return xstrdup(at(0));
}

TEST(latin_1_has_a_drawing_for_each_character_and_the_rest_is_a_box)
{
	for (size_t rows = 5; rows <= 7; rows += 2) {
		char *seen[256] = { drawing_of(U'灯', rows) };
		size_t count = 1;

		assert_string_equal(seen[0], rows == 5
		                                     ? "####. #..#. #..#. #..#. ####."
		                                     : "####. #..#. #..#. #..#. #..#. #..#. ####.");
		for (uint32_t character = 1; character < 0x110; character++) {
			CLEANUP(free) char *drawing = drawing_of(character, rows);

			if (character < ' ' || (character > '~' && character < 0xa0) ||
			    character > 0xff) {
				assert_string_equal(drawing, seen[0]);
				continue;
			}
			assert_int_equal(!strchr(drawing, '#'),
			                 character == ' ' || character == 0xa0);
			for (size_t i = 0; i < count && character != 0xa0; i++)
				if (strcmp(drawing, seen[i]) == 0)
					fail_msg("U+%04X has no drawing of its own", character);
			seen[count++] = TAKE(drawing);
		}
		while (count > 0)
			free(seen[--count]);
	}
}

TEST(bad_text_is_refused_with_the_cause)
{
	char longest[2 * 257 + 1] = "";

	for (int i = 0; i < 256; i++)
		text_append(longest, sizeof(longest), "Æ");
	assert_int_equal(try_key("text", longest), 0);
	config.effect.direction = DIRECTION_UP;
	lay_out(5, 7);
	assert_string_equal(at(100 * MS * (255 * 8 + 6)),
	                    ".#### #.#.. #.#.. ##### #.#.. #.#.. #.###");
	text_append(longest, sizeof(longest), "!");
	assert_true(try_key("text", longest) < 0);
	assert_non_null(strstr(problem.text, "limit of 256 characters"));
	assert_true(try_key("text", "Kü\xfc") < 0);
	assert_non_null(strstr(problem.text, "character 3 is not UTF-8"));
	assert_true(try_key("direction", "out") < 0);
	assert_non_null(strstr(problem.text, "left, right, up or down"));
}

/* The mean difference between one LED and another a while later, over a thousand moments. */
static double difference(size_t led, size_t other, usec_t later)
{
	double sum = 0;

	for (usec_t time = 0; time < 1000 * (731 * MS); time += 731 * MS) {
		(void)render(time);

		float first = pixels[led].r;

		(void)render(time + later);
		sum += fabsf(first - pixels[other].r);
	}
	return sum / 1000;
}

#define PLAIN_NOISE "type=noise|color=red|period=1s|"

TEST(noise_is_smooth_over_its_size_and_in_time)
{
	load("solid", PLAIN_NOISE "size=8", 12, 2);
	assert_true(difference(0, 1, 0) < 0.1);
	assert_true(difference(0, 12, 0) < 0.1);
	assert_true(difference(0, 11, 0) > 0.2);
	assert_true(difference(0, 0, 16 * MS) < 0.02);
	assert_true(difference(0, 0, 5000 * MS) > 0.2);
	assert_true(render(5 * MS) == 5 * MS);
	load("solid", PLAIN_NOISE "size=1|stretch=10", 2, 2);
	assert_true(difference(0, 1, 0) < 0.1);
	assert_true(difference(0, 2, 0) > 0.2);
}

TEST(noise_is_still_smooth_after_ten_years)
{
	load("solid", PLAIN_NOISE "size=4", 1, 0);
	for (usec_t time = USEC_PER_SEC * 86400 * 3650, i = 0; i < 200; i++, time += 16 * MS) {
		(void)render(time);

		float before = pixels[0].r;

		(void)render(time + 16 * MS);
		assert_true(fabsf(pixels[0].r - before) < 0.1F);
	}
}

TEST(noise_drifts_in_its_direction)
{
	static const struct {
		const char *keys;
		size_t from, to;
	} ways[] = { { PLAIN_NOISE "direction=forward", 0, 2 },
		     { PLAIN_NOISE "direction=left", 2, 0 },
		     { PLAIN_NOISE "direction=up", 6, 0 },
		     { PLAIN_NOISE "direction=down", 0, 6 } };

	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		load("solid", ways[i].keys, 3, 3);
		assert_true(1.5 * difference(ways[i].from, ways[i].to, 500 * MS) <
		            difference(ways[i].to, ways[i].from, 500 * MS));
	}
}

TEST(noise_closes_round_a_ring)
{
	load("solid", PLAIN_NOISE "size=4", 12, 0);
	assert_true(difference(11, 0, 0) < 1.2 * difference(5, 6, 0));
}

TEST(a_fire_is_hot_below_and_dark_above)
{
	float top = 0, bottom = 0;

	load("fire", "", 2, 7);
	for (usec_t second = 0; second < 100; second++) {
		(void)render(second * USEC_PER_SEC);
		top += color_peak(pixels[0]) / 100;
		bottom += color_peak(pixels[13]) / 100;
	}
	assert_true(top < 0.3F && bottom > 0.9F);
}

#define DOT "type=keyframes|keys=0% white, 12% off|easing=step|period=800ms|"

TEST(clockwise_begins_at_the_top)
{
	load("solid", DOT "spread=1|direction=clockwise", 3, 3);
	assert_string_equal(at(50 * MS), ".#. .#. ...");
	assert_string_equal(at(250 * MS), "... ..# ...");
	assert_string_equal(at(750 * MS), "#.. ... ...");
	load("solid", DOT "spread=1|direction=anticlockwise", 8, 1);
	assert_string_equal(at(150 * MS), "......#.");
}

TEST(a_bounce_goes_there_and_back)
{
	static const char *const steps[] = { "#...", ".#..", "..#.", "...#",
		                             "...#", "..#.", ".#..", "#..." };

	load("solid", DOT "spread=0.5|bounce=yes", 4, 0);
	for (usec_t i = 0; i < 16; i++)
		assert_string_equal(at((100 * i + 50) * MS), steps[i % 8]);
}

TEST(scattered_columns_fall_at_their_own_pace)
{
	unsigned drops[8] = { 0 }, fewest = 1000, most = 0;
	bool was_lit[8] = { false };

	load("solid", DOT "spread=1|direction=down|scatter=100%", 8, 2);
	for (usec_t time = 0; time < 100 * (800 * MS); time = MAX(render(time), time + MS)) {
		const char *picture = at(time);

		for (size_t x = 0; x < 8; x++) {
			drops[x] += picture[x] == '#' && !was_lit[x];
			was_lit[x] = picture[x] == '#';
		}
	}
	for (size_t x = 0; x < 8; x++) {
		fewest = MIN(fewest, drops[x]);
		most = MAX(most, drops[x]);
	}
	assert_in_range(fewest, 50, 90);
	assert_in_range(most, 110, 151);
	assert_true(effect_loop(&config.effect) == USEC_NEVER);
	unload();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_that_fits_stands_in_the_middle),
		cmocka_unit_test(every_time_of_day_fits_in_17_columns),
		cmocka_unit_test(longer_text_scrolls_through_once_a_turn),
		cmocka_unit_test(without_a_grid_each_word_is_a_bar),
		cmocka_unit_test(latin_1_has_a_drawing_for_each_character_and_the_rest_is_a_box),
		cmocka_unit_test(bad_text_is_refused_with_the_cause),
		cmocka_unit_test(noise_is_smooth_over_its_size_and_in_time),
		cmocka_unit_test(noise_is_still_smooth_after_ten_years),
		cmocka_unit_test(noise_drifts_in_its_direction),
		cmocka_unit_test(noise_closes_round_a_ring),
		cmocka_unit_test(a_fire_is_hot_below_and_dark_above),
		cmocka_unit_test(clockwise_begins_at_the_top),
		cmocka_unit_test(a_bounce_goes_there_and_back),
		cmocka_unit_test(scattered_columns_fall_at_their_own_pace),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
