#include "daemon/config/color-value.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "daemon/config/color-names.h"
#include "daemon/config/report.h"
#include "daemon/config/value.h"
#include "daemon/util/memory.h"

#define KELVIN_MIN 1000
#define KELVIN_MAX 15000
#define MAX_KEYFRAMES 256

static struct color from_rgb24(unsigned long rgb)
{
	return color_from_bytes(
		(uint8_t[]){ (uint8_t)(rgb >> 16), (uint8_t)(rgb >> 8), (uint8_t)rgb });
}

static bool parse_hex(const char *text, struct color *ret)
{
	const char *digits = text_after(text, "#") ?: text_after(text, "0x") ?: text;
	size_t count = strspn(digits, "0123456789abcdefABCDEF");
	unsigned long rgb = strtoul(digits, NULL, 16);

	if (digits[count] || !(count == 6 || (count == 3 && *text == '#')))
		return false;
	if (count == 3)
		rgb = ((rgb & 0xf00) << 8 | (rgb & 0xf0) << 4 | (rgb & 0xf)) * 0x11;
	*ret = from_rgb24(rgb);
	return true;
}

static int compare_name(const void *text, const void *entry)
{
	return text_compare(text, ((const struct color_name *)entry)->name);
}

static bool parse_name(const char *text, struct color *ret)
{
	const struct color_name *found =
		bsearch(text_equal(text, "off") ? "black" : text, color_names, color_name_count,
	                sizeof(*found), compare_name);

	if (found)
		*ret = from_rgb24(found->rgb);
	return found;
}

/* Three numbers, each over its `full` unless it is a percentage. */
static bool parse_triple(const char *text, const double full[3], double parts[3])
{
	for (size_t i = 0; i < 3; i++) {
		text = list_skip_separators(text);
		if (!value_scan(&text, UNIT_FRACTION, false, &parts[i]))
			return false;
		if (text[-1] != '%')
			parts[i] /= full[i];
		if (parts[i] < 0 || parts[i] > 1)
			return false;
	}
	return !*text_skip_blanks(text);
}

static int parse_rgb(const char *text, struct color *ret, struct problem *problem)
{
	double parts[3];

	if (!parse_triple(text, (double[]){ 255, 255, 255 }, parts))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not red, green and blue, each from 0 to 255",
		                   EXCERPT(text));
	*ret = (struct color){ (float)parts[0], (float)parts[1], (float)parts[2] };
	return 0;
}

/* `sector` is 5 for red, 3 for green and 1 for blue. */
static float hsv_part(const double hsv[3], int sector)
{
	double k = fmod(sector + hsv[0] * 6, 6);

	return (float)(hsv[2] * (1 - hsv[1] * fmax(0, fmin(fmin(k, 4 - k), 1))));
}

static int parse_hsv(const char *text, struct color *ret, struct problem *problem)
{
	double hsv[3];

	if (!parse_triple(text, (double[]){ 360, 1, 1 }, hsv) &&
	    !parse_triple(text, (double[]){ 360, 100, 100 }, hsv))
		return problem_set(
			problem, -EINVAL,
			"'%s' is not a hue from 0 to 360 and two fractions, as in hsv(30, 100%%, 50%%)",
			EXCERPT(text));
	*ret = (struct color){ hsv_part(hsv, 5), hsv_part(hsv, 3), hsv_part(hsv, 1) };
	return 0;
}

/* Krystek's fit to the Planckian locus in CIE 1960 (u, v), taken to sRGB at its brightest. */
static struct color from_kelvin(double t)
{
	double u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
	           (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
	double v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
	           (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
	double x = 1.5 * u / v, z = (4 - u - 10 * v) / (2 * v);
	double r = 3.2406 * x - 1.5372 - 0.4986 * z;
	double g = -0.9689 * x + 1.8758 + 0.0415 * z;
	double b = 0.0557 * x - 0.2040 + 1.0570 * z;
	double peak = fmax(r, fmax(g, b));

	return color_from_linear((float)(r / peak), (float)(g / peak), (float)(b / peak));
}

static bool is_kelvin(const char *text, unsigned *ret)
{
	return value_scan_digits(&text, ret) && text_equal(text_skip_blanks(text), "K");
}

/* Gives what stands between the brackets of NAME(...). */
static bool is_call(const char *text, const char *name, struct word *inside)
{
	const char *open = text_after(text, name);

	if (!open || *(open = text_skip_blanks(open)) != '(' || open[strlen(open) - 1] != ')' ||
	    strlen(open) >= sizeof(inside->text))
		return false;
	text_format(inside->text, sizeof(inside->text), "%.*s", (int)strlen(open) - 2, open + 1);
	return true;
}

int color_parse(const char *text, struct color *ret, struct problem *problem)
{
	struct suggestion suggestion = { .word = text };
	struct word inside;
	unsigned kelvin;

	if (parse_hex(text, ret) || parse_name(text, ret))
		return 0;
	if (is_call(text, "rgb", &inside))
		return parse_rgb(inside.text, ret, problem);
	if (is_call(text, "hsv", &inside))
		return parse_hsv(inside.text, ret, problem);
	if (strchr(text, ',') && *text >= '0' && *text <= '9')
		return parse_rgb(text, ret, problem);
	if (is_kelvin(text, &kelvin)) {
		if (kelvin < KELVIN_MIN || kelvin > KELVIN_MAX)
			return problem_set(problem, -EINVAL, "'%s' is not from %dK to %dK",
			                   EXCERPT(text), KELVIN_MIN, KELVIN_MAX);
		*ret = from_kelvin(kelvin);
		return 0;
	}

	for (size_t i = 0; i < color_name_count; i++)
		suggestion_offer(&suggestion, color_names[i].name);
	describe_unknown(
		problem, "colour", &suggestion,
		"a CSS name, #rrggbb, #rgb, rgb(r, g, b), hsv(h, s, v), 2700K or off would do");
	return -EINVAL;
}

/* A point is told from a colour such as 000000 by its length. */
static bool scan_point(const char **cursor, double *ret)
{
	const char *text = list_skip_separators(*cursor);

	if (strspn(text, "0123456789") == 6 || !value_scan(&text, UNIT_FRACTION, true, ret))
		return false;
	*cursor = text;
	return true;
}

static bool is_byte(const char *text)
{
	return strlen(text) <= 3 && value_parse_digits(text, &(unsigned){ 0 });
}

static int parse_stop(const char **cursor, enum palette_syntax syntax, struct stop *stop,
                      struct problem *problem)
{
	struct color color;
	struct word word, unit;

	if (!list_next(cursor, true, &word))
		return problem_set(problem, -EINVAL, "a colour is missing at the end");
	if (syntax != PALETTE_COLORS && text_equal(word.text, "color")) {
		stop->is_color_key = true;
		return 0;
	}

	const char *ahead = *cursor;

	if (list_next(&ahead, true, &unit) && text_equal(unit.text, "K")) {
		text_append(word.text, sizeof(word.text), "K");
		*cursor = ahead;
	}

	int r = color_parse(word.text, &color, problem);

	if (r >= 0)
		stop_set_color(stop, color);
	else if (**cursor == ',' && is_byte(word.text))
		problem_describe(
			problem,
			"in a list, three numbers need rgb() around them, as in rgb(%s, 0, 0)",
			word.text);
	return r;
}

static int parse_stops(const char *text, enum palette_syntax syntax, struct palette *palette,
                       struct problem *problem)
{
	const char *ahead = text;
	double previous = 0, first;
	bool has_points = syntax == PALETTE_KEYS && scan_point(&ahead, &first);

	do {
		struct stop *stop = APPEND(palette->stops, palette->count);

		if (has_points && !scan_point(&text, &stop->at))
			return problem_set(
				problem, -EINVAL,
				"'%s' lacks its point; write keys as '0%% red, 50%% blue'",
				EXCERPT(list_skip_separators(text)));
		if (stop->at < previous || stop->at > 1)
			return problem_set(problem, -EINVAL,
			                   "%s is out of order; points rise from 0%% to 100%%",
			                   value_format(stop->at, UNIT_FRACTION).text);
		previous = stop->at;

		int r = parse_stop(&text, syntax, stop, problem);

		if (r < 0)
			return r;
	} while (*list_skip_separators(text));

	if (syntax == PALETTE_KEYS && palette->count > MAX_KEYFRAMES)
		return problem_set(problem, -EINVAL, "more than the limit of %d keys",
		                   MAX_KEYFRAMES);
	for (size_t i = 0; i < palette->count && !has_points; i++)
		palette->stops[i].at = (double)i / (double)palette->count;
	return 0;
}

int palette_parse(const char *text, enum palette_syntax syntax, struct palette *ret,
                  struct problem *problem)
{
	struct palette palette = { 0 };
	int r = parse_stops(text, syntax, &palette, problem);

	if (r < 0)
		free(palette.stops);
	else
		*ret = palette;
	return r;
}
