#include "lib/value/color-value.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/ini/report.h"
#include "lib/util/memory.h"
#include "lib/value/color-names.h"
#include "lib/value/value.h"

#define DIGITS "0123456789"
#define KELVIN_MIN 1000
#define KELVIN_MAX 15000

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

/* Names that lamps have and CSS lacks. */
static const struct {
	const char *name, *color;
} lamp_names[] = {
	{ "off", "#000000" },        { "amber", "#ffbf00" },   { "warmwhite", "2700K" },
	{ "neutralwhite", "4000K" }, { "coolwhite", "6500K" }, { "coldwhite", "6500K" },
	{ "daylight", "6500K" },
};

static const struct color_name *find_css_name(const char *text)
{
	return bsearch(text, color_names, color_name_count, sizeof(*color_names), compare_name);
}

/*
 * Reads "dark orange" and "dark-orange" as "darkorange", but not "orange red", which could be two
 * colours.
 */
static bool parse_name(const char *text, struct color *ret)
{
	size_t first_length = strcspn(text, " \t");
	struct problem unused;
	struct word name;

	text_format(name.text, sizeof(name.text), "%.*s", (int)first_length, text);
	if (strlen(text) >= sizeof(name.text) || (text[first_length] && find_css_name(name.text)))
		return false;

	char *end = name.text;

	for (; *text; text++)
		if (!strchr(" \t-_", *text))
			*end++ = *text;
	*end = '\0';

	const struct color_name *found = find_css_name(name.text);

	if (found)
		*ret = from_rgb24(found->rgb);
	for (size_t i = 0; !found && i < ARRAY_SIZE(lamp_names); i++)
		if (text_equal(name.text, lamp_names[i].name))
			return color_parse(lamp_names[i].color, ret, &unused) >= 0;
	return found;
}

/* Reads three numbers, and divides each by its `full` unless it is a percentage. */
static bool parse_triple(const char *text, const double full[3], double parts[3])
{
	for (size_t i = 0; i < 3; i++) {
		text = list_skip_separators(text);
		if (!value_scan(&text, UNIT_FRACTION, false, &parts[i]))
			return false;
		if (strchr(DIGITS, text[-1]))
			parts[i] /= full[i];
		if (parts[i] < 0 || parts[i] > 1)
			return false;
	}
	return !*text_skip_blanks(text);
}

/* Numbers up to 1 with a decimal point are fractions: on a scale to 255 they would be black. */
static int parse_rgb(const char *text, struct color *ret, struct problem *problem)
{
	bool may_be_fractions = strchr(text, '.') && !strchr(text, '%');
	double parts[3];

	if (!(may_be_fractions && parse_triple(text, (double[]){ 1, 1, 1 }, parts)) &&
	    !parse_triple(text, (double[]){ 255, 255, 255 }, parts))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not red, green and blue, each from 0 to 255",
		                   EXCERPT(text));
	*ret = color_rgb((float)parts[0], (float)parts[1], (float)parts[2]);
	return 0;
}

/* `sector` is 5 for red, 3 for green and 1 for blue. */
static float hsv_part(const double hsv[3], int sector)
{
	double k = fmod(sector + hsv[0] * 6, 6);

	return (float)(hsv[2] * (1 - hsv[1] * fmax(0, fmin(fmin(k, 4 - k), 1))));
}

/* Blanks out the unit of a hue, as in "30deg" or "30°". */
static void drop_degrees(char *text)
{
	char *unit = text + strspn(text, " \t." DIGITS);
	const char *after = text_after(unit, "deg") ?: text_after(unit, "°");

	if (after)
		memset(unit, ' ', after - unit);
}

static int parse_hue(char *text, bool is_hsl, struct color *ret, struct problem *problem)
{
	double hsv[3];

	drop_degrees(text);
	if (!parse_triple(text, (double[]){ 360, 1, 1 }, hsv) &&
	    !parse_triple(text, (double[]){ 360, 100, 100 }, hsv))
		return problem_set(
			problem, -EINVAL,
			"'%s' is not a hue from 0 to 360 and two fractions, as in %s(30, 100%%, 50%%)",
			EXCERPT(text), is_hsl ? "hsl" : "hsv");
	if (is_hsl) {
		double lightness = hsv[2];

		hsv[2] = lightness + hsv[1] * fmin(lightness, 1 - lightness);
		hsv[1] = hsv[2] > 0 ? 2 * (1 - lightness / hsv[2]) : 0;
	}
	*ret = color_rgb(hsv_part(hsv, 5), hsv_part(hsv, 3), hsv_part(hsv, 1));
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

/* Reads kelvins or mireds. Mireds are a million divided by kelvins. */
static bool is_temperature(const char *text, double *ret_kelvin)
{
	unsigned number;

	if (!value_scan_digits(&text, &number))
		return false;
	text = text_skip_blanks(text);

	bool is_mired = choice_find("mired|mireds|mirek", text) >= 0;

	*ret_kelvin = is_mired ? 1e6 / MAX(number, 1) : number;
	return is_mired || choice_find("K|°K|kelvin", text) >= 0;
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

static int parse_unshaded(const char *text, struct color *ret, struct problem *problem)
{
	struct suggestion suggestion = { .word = text };
	struct word inside;
	double kelvin;

	if (text_equal(text, "clear")) {
		*ret = COLOR_CLEAR;
		return 0;
	}
	if (parse_hex(text, ret) || parse_name(text, ret))
		return 0;
	if (is_call(text, "rgb", &inside))
		return parse_rgb(inside.text, ret, problem);
	if (is_call(text, "hsv", &inside) || is_call(text, "hsb", &inside))
		return parse_hue(inside.text, false, ret, problem);
	if (is_call(text, "hsl", &inside))
		return parse_hue(inside.text, true, ret, problem);
	if (is_temperature(text, &kelvin)) {
		if (kelvin < KELVIN_MIN || kelvin > KELVIN_MAX)
			return problem_set(problem, -EINVAL, "'%s' is not from %dK to %dK",
			                   EXCERPT(text), KELVIN_MIN, KELVIN_MAX);
		*ret = from_kelvin(kelvin);
		return 0;
	}
	if (strpbrk(text, ", \t") && strspn(text, "." DIGITS) > 0)
		return parse_rgb(text, ret, problem);

	suggestion_offer(&suggestion, "clear");
	for (size_t i = 0; i < ARRAY_SIZE(lamp_names); i++)
		suggestion_offer(&suggestion, lamp_names[i].name);
	for (size_t i = 0; i < color_name_count; i++)
		suggestion_offer(&suggestion, color_names[i].name);
	describe_unknown(
		problem, "colour", &suggestion,
		"a CSS name, #rrggbb, #rgb, rgb(r, g, b), hsv(h, s, v), hsl(h, s, l), 2700K or off would do");
	return -EINVAL;
}

int color_cut_shade(char *text, float *ret, struct problem *problem)
{
	*ret = 1;
	for (char *star; (star = strrchr(text, '*')); *star = '\0') {
		double share;

		if (value_parse(star + 1, UNIT_FRACTION, &share, problem) < 0 || share < 0 ||
		    share > 1)
			return problem_set(
				problem, -EINVAL,
				"'%s' needs a shade from 0%% to 100%% after its '*', as in red*50%%",
				EXCERPT(text));
		*ret *= (float)share;
	}
	return 0;
}

int color_parse(const char *text, struct color *ret, struct problem *problem)
{
	if (!strchr(text, '*'))
		return parse_unshaded(text, ret, problem);

	CLEANUP(free) char *name = xstrdup(text);
	float shade;
	int r = color_cut_shade(name, &shade, problem);

	if (r < 0 || (r = parse_unshaded(text_trim(name), ret, problem)) < 0)
		return r;
	*ret = color_scale(*ret, shade);
	return 0;
}

static bool word_is_doubtful(const char *word, struct problem *problem)
{
	struct word inside;
	double parts[3];

	if (is_call(word, "hsv", &inside) || is_call(word, "hsb", &inside) ||
	    is_call(word, "hsl", &inside)) {
		if (strchr(inside.text, '%') ||
		    !parse_triple(inside.text, (double[]){ 1, 1, 1 }, parts) || parts[0] == 0)
			return false;
		problem_describe(
			problem,
			"the hue of '%s' is in degrees, so it is red; for that share of the circle, write %s",
			EXCERPT(word), value_format(parts[0] * 360, UNIT_NUMBER).text);
		return true;
	}

	const char *numbers = is_call(word, "rgb", &inside) ? inside.text : word;

	if (strpbrk(numbers, ".%") || !strchr(numbers, '1') ||
	    !parse_triple(numbers, (double[]){ 1, 1, 1 }, parts))
		return false;
	problem_describe(problem,
	                 "'%s' is almost black, since its parts run to 255; write 1.0 for full",
	                 EXCERPT(word));
	return true;
}

bool colors_are_doubtful(const char *text, struct problem *problem)
{
	struct word word, previous = { "" }, joined;
	bool has_commas = strchr(text, ',');

	if (word_is_doubtful(text, problem))
		return true;
	for (const char *cursor = text; list_next(&cursor, true, &word);) {
		if (word_is_doubtful(word.text, problem))
			return true;
		text_format(joined.text, sizeof(joined.text), "%s%s", previous.text, word.text);
		if (has_commas && find_css_name(previous.text) && find_css_name(joined.text)) {
			problem_describe(
				problem,
				"'%s %s' is two colours; put a comma between them, or write '%s' for one",
				previous.text, word.text, joined.text);
			return true;
		}
		previous = *text_skip_blanks(cursor) == ',' ? (struct word){ "" } : word;
	}
	return false;
}
