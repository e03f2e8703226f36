
#include "lib/value/color-value.h"
#include "tests/unit/config/fixture.h"

static struct problem problem;

TEST(quantities_are_read_as_people_write_them)
{
	static const struct {
		const char *text;
		enum unit unit;
		double value;
	} cases[] = {
		{ "820us", UNIT_TIME, 820 },          { "820 µs", UNIT_TIME, 820 },
		{ "250ms", UNIT_TIME, 250e3 },        { "1.5s", UNIT_TIME, 1.5e6 },
		{ "1,5 s", UNIT_TIME, 1.5e6 },        { "0,260s", UNIT_TIME, 260e3 },
		{ "2MIN", UNIT_TIME, 120e6 },         { "0", UNIT_TIME, 0 },
		{ "20 mA", UNIT_CURRENT, 20e3 },      { "0.3A", UNIT_CURRENT, 300e3 },
		{ "100kΩ", UNIT_OHMS, 100e3 },        { "100 K\u2126", UNIT_OHMS, 100e3 },
		{ "4k7", UNIT_OHMS, 4700 },           { "1M", UNIT_OHMS, 1e6 },
		{ "10000", UNIT_OHMS, 1e4 },          { "40%", UNIT_FRACTION, 0.4 },
		{ "40 %", UNIT_FRACTION, 0.4 },       { ".4", UNIT_FRACTION, 0.4 },
		{ "3.63kHz", UNIT_HERTZ, 3630 },      { "-60 dB", UNIT_DECIBELS, -60 },
		{ "100 °C", UNIT_CELSIUS, 100 },      { "30 minutes", UNIT_TIME, 1800e6 },
		{ "1 hour", UNIT_TIME, 3600e6 },      { "2 seconds", UNIT_TIME, 2e6 },
		{ "40 percent", UNIT_FRACTION, 0.4 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		double value = NAN;

		if (value_parse(cases[i].text, cases[i].unit, &value, &problem) < 0 ||
		    fabs(value - cases[i].value) > 1e-6)
			fail_msg("%s gave %g", cases[i].text, value);
	}
}

TEST(unclear_quantities_are_refused_with_the_reason)
{
	static const struct {
		const char *text;
		enum unit unit;
		const char *reason;
	} cases[] = {
		{ "5", UNIT_TIME, "needs a unit" },     { "20", UNIT_CURRENT, "needs a unit" },
		{ "1,040ms", UNIT_TIME, "thousands" },  { "5mA", UNIT_TIME, "not a time" },
		{ "nan", UNIT_NUMBER, "not a number" }, { "1e999", UNIT_NUMBER, "not a number" },
		{ "1.5", UNIT_COUNT, "whole number" },  { "1s 2s", UNIT_TIME, "not a time" },
	};
	double value;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(value_parse(cases[i].text, cases[i].unit, &value, &problem) < 0);
		assert_contains(problem.text, cases[i].reason);
	}
}

TEST(a_comma_in_a_list_is_whatever_makes_it_whole)
{
	double values[3];

	assert_true(value_parse_list("1,2", UNIT_NUMBER, values, 2));
	assert_true(values[0] == 1 && values[1] == 2);
	assert_true(value_parse_list("0,5 2", UNIT_NUMBER, values, 2));
	assert_true(values[0] == 0.5 && values[1] == 2);
	assert_true(value_parse_list("100 %, 80 %, 0,7", UNIT_FRACTION, values, 3));
	assert_true(values[0] == 1 && values[1] == 0.8 && values[2] == 0.7);
	assert_false(value_parse_list("1 2 3", UNIT_NUMBER, values, 2));
}

static unsigned rgb_of(struct color color)
{
	uint8_t bytes[3];

	color_to_bytes(color, bytes);
	return (unsigned)bytes[0] << 16 | (unsigned)bytes[1] << 8 | bytes[2];
}

TEST(colours_have_their_css_values)
{
	static const struct {
		const char *text;
		unsigned rgb;
	} cases[] = {
		{ "#f80", 0xff8800 },
		{ "#FF8800", 0xff8800 },
		{ "ff8800", 0xff8800 },
		{ "0xff8800", 0xff8800 },
		{ "255,136,0", 0xff8800 },
		{ "255, 136, 0", 0xff8800 },
		{ "RGB(255 136 0)", 0xff8800 },
		{ "rgb(100%, 0%, 0%)", 0xff0000 },
		{ "hsv(120, 100%, 100%)", 0x00ff00 },
		{ "hsv(240,1,0.2)", 0x000033 },
		{ "hsv(60, 100, 100)", 0xffff00 },
		{ "Orange", 0xffa500 },
		{ "teal", 0x008080 },
		{ "rebeccapurple", 0x663399 },
		{ "aliceblue", 0xf0f8ff },
		{ "yellowgreen", 0x9acd32 },
		{ "off", 0 },
		{ "amber", 0xffbf00 },
		{ "Dark Orange", 0xff8c00 },
		{ "light-sky-blue", 0x87cefa },
		{ "255 136 0", 0xff8800 },
		{ "rgb(1.0, 0.5, 0.0)", 0xff8000 },
		{ "1, .2, 0", 0xff3300 },
		{ "rgb(254.9, 0, 1)", 0xff0001 },
		{ "rgb(1, 0, 0)", 0x010000 },
		{ "hsl(30, 100%, 50%)", 0xff8000 },
		{ "hsl(120deg 100% 25%)", 0x008000 },
		{ "hsl(270, 50%, 40%)", 0x663399 },
		{ "hsl(0, 100%, 80%)", 0xff9999 },
		{ "hsb(240°, 100%, 100%)", 0x0000ff },
	};
	struct color color;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(color_parse(cases[i].text, &color, &problem), 0);
		assert_int_equal(rgb_of(color), cases[i].rgb);
	}
}

TEST(temperatures_run_from_amber_through_white)
{
	struct color color;

	/* Illuminant A, 2856 K, has x = 0.4476 and y = 0.4074, which is 255, 178, 99 in sRGB. */
	assert_int_equal(color_parse("2856K", &color, &problem), 0);
	assert_near(color.r * 255, 255, 0.1);
	assert_near(color.g * 255, 178, 2);
	assert_near(color.b * 255, 99, 2);
	assert_int_equal(color_parse("6500 k", &color, &problem), 0);
	assert_true(color.r > 0.95 && color.g > 0.95 && color.b > 0.95);
}

static void expect_same_palette(const char *text, const char *plain, enum palette_syntax syntax)
{
	struct palette read, expected;

	assert_int_equal(palette_parse(text, syntax, &read, &problem), 0);
	assert_int_equal(palette_parse(plain, syntax, &expected, &problem), 0);
	assert_int_equal(read.count, expected.count);
	for (size_t i = 0; i < read.count; i++) {
		assert_int_equal(rgb_of(read.stops[i].color), rgb_of(expected.stops[i].color));
		assert_true(read.stops[i].at == expected.stops[i].at);
	}
	free(read.stops);
	free(expected.stops);
}

TEST(a_list_tells_colours_of_several_words_apart)
{
	expect_same_palette("warm white red 370mired 250 mired", "2700K red 2703K 4000K",
	                    PALETTE_COLORS);
	expect_same_palette("light sky blue orange red", "#87cefa #ffa500 #ff0000", PALETTE_COLORS);
	expect_same_palette("rgb (1, 2, 3) blue", "#010203 blue", PALETTE_COLORS);
	expect_same_palette("red 0%, blue 25%", "0% red, 25% blue", PALETTE_KEYS);
	expect_same_palette("2700 K 0.1 warm white 0.2", "10% 2700K, 20% 2700K", PALETTE_KEYS);
}

TEST(bad_colours_say_what_would_do)
{
	static const char *const cases[][2] = {
		{ "oragne", "did you mean 'orange'" },
		{ "#12345", "#rrggbb" },
		{ "256,0,0", "0 to 255" },
		{ "hsv(400,1,1)", "0 to 360" },
		{ "10K", "1000K" },
		{ "rgb(1,2)", "red, green and blue" },
	};
	struct color color;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(color_parse(cases[i][0], &color, &problem) < 0);
		assert_contains(problem.text, cases[i][1]);
	}
}

TEST(keys_take_points_or_spread_evenly)
{
	struct palette palette;

	assert_int_equal(palette_parse("0% red, 12,5 % rgb(0, 0, 255),0.5 000000 100% color",
	                               PALETTE_KEYS, &palette, &problem),
	                 0);
	assert_int_equal(palette.count, 4);
	assert_true(palette.stops[1].at == 0.125 && palette.stops[2].at == 0.5);
	assert_int_equal(rgb_of(palette.stops[1].color), 0x0000ff);
	assert_true(palette.stops[3].is_color_key);
	free(palette.stops);

	assert_int_equal(palette_parse("000000 2700 K", PALETTE_KEYS, &palette, &problem), 0);
	assert_true(palette.count == 2 && palette.stops[1].at == 0.5);
	free(palette.stops);

	assert_true(palette_parse("50% red, 10% blue", PALETTE_KEYS, &palette, &problem) < 0);
	assert_true(palette_parse("0% red, blue", PALETTE_KEYS, &palette, &problem) < 0);
	assert_true(palette_parse("0% red, 50%", PALETTE_KEYS, &palette, &problem) < 0);
	assert_true(palette_parse("color", PALETTE_COLORS, &palette, &problem) < 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(quantities_are_read_as_people_write_them),
		cmocka_unit_test(unclear_quantities_are_refused_with_the_reason),
		cmocka_unit_test(a_comma_in_a_list_is_whatever_makes_it_whole),
		cmocka_unit_test(colours_have_their_css_values),
		cmocka_unit_test(temperatures_run_from_amber_through_white),
		cmocka_unit_test(a_list_tells_colours_of_several_words_apart),
		cmocka_unit_test(bad_colours_say_what_would_do),
		cmocka_unit_test(keys_take_points_or_spread_evenly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
