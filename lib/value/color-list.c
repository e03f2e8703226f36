/* Stops, and lists of them: palettes, frames and keyframes. */
#include <errno.h>
#include <string.h>

#include "lib/util/memory.h"
#include "lib/value/color-value.h"
#include "lib/value/value.h"

#define DIGITS "0123456789"
#define MAX_KEYFRAMES 256
#define MAX_COLOR_WORDS 4 /* "light golden rod yellow" */

/* Whether the text is the word "color", perhaps with a shade. */
static bool is_color_word(const char *text)
{
	const char *rest = text_after(text, "color") ?: text_after(text, "colour");

	return rest && strchr("*", *text_skip_blanks(rest));
}

int stop_parse(const char *text, struct stop *ret, struct problem *problem)
{
	CLEANUP(free) char *word = is_color_word(text) ? xstrdup(text) : NULL;
	struct stop stop = { .is_color_key = word != NULL };
	int r = word ? color_cut_shade(word, &stop.shade, problem)
	             : color_parse(text, &stop.color, problem);

	if (r < 0)
		return r;
	*ret = stop;
	stop_set_color(ret, stop.color);
	return 0;
}

/*
 * Reads a keyframe's point. Six digits are a colour instead, and so is a number above 1 without
 * '%', as in "2700 K".
 */
static bool scan_point(const char **cursor, double *ret)
{
	const char *text = list_skip_separators(*cursor);
	double point;

	if (strspn(text, DIGITS) == 6 || !value_scan(&text, UNIT_FRACTION, true, &point) ||
	    (point > 1 && text[-1] != '%'))
		return false;
	*cursor = text;
	*ret = point;
	return true;
}

static bool is_byte(const char *text)
{
	return strlen(text) <= 3 && value_parse_digits(text, &(unsigned){ 0 });
}

/* Reads a colour such as "warm white" or "2700 K", whose first word is no colour by itself. */
static bool parse_phrase(struct word phrase, const char **cursor, struct color *ret)
{
	const char *text = *cursor;
	struct problem unused;
	struct word word;

	for (unsigned words = 1; words < MAX_COLOR_WORDS; words++) {
		if (strchr(",." DIGITS, *text_skip_blanks(text)) || !list_next(&text, true, &word))
			return false;
		text_append(phrase.text, sizeof(phrase.text), " %s", word.text);
		if (color_parse(phrase.text, ret, &unused) >= 0) {
			*cursor = text;
			return true;
		}
	}
	return false;
}

static int parse_stop(const char **cursor, enum palette_syntax syntax, struct stop *stop,
                      struct problem *problem)
{
	struct color color;
	struct word word;

	if (!list_next(cursor, true, &word))
		return problem_set(problem, -EINVAL, "a colour is missing at the end");
	if (syntax != PALETTE_COLORS && is_color_word(word.text)) {
		stop->is_color_key = true;
		return color_cut_shade(word.text, &stop->shade, problem);
	}
	if (color_parse(word.text, &color, problem) >= 0 || parse_phrase(word, cursor, &color)) {
		stop_set_color(stop, color);
		return 0;
	}
	if (syntax == PALETTE_KEYS && is_byte(word.text))
		problem_describe(
			problem,
			"'%s' is not a colour; write a point as %s%%, and three numbers as rgb(%s, 0, 0)",
			word.text, word.text, word.text);
	else if (is_byte(word.text))
		problem_describe(
			problem,
			"in a list, three numbers need rgb() around them, as in rgb(%s, 0, 0)",
			word.text);
	return -EINVAL;
}

static int refuse_pointless(const char *key, struct problem *problem)
{
	return problem_set(problem, -EINVAL,
	                   "'%s' lacks its point; write keys as '0%% red, 50%% blue'",
	                   EXCERPT(key));
}

/* The first key decides whether points stand before their colours, after them, or nowhere. */
static int parse_stops(const char *text, enum palette_syntax syntax, struct palette *palette,
                       struct problem *problem)
{
	double previous = 0, unused;
	bool before = syntax == PALETTE_KEYS && scan_point(&(const char *){ text }, &unused);
	bool after = false;

	do {
		struct stop *stop = APPEND(palette->stops, palette->count);
		const char *start = list_skip_separators(text);

		if (before && !scan_point(&text, &stop->at))
			return refuse_pointless(start, problem);

		int r = parse_stop(&text, syntax, stop, problem);

		if (r < 0)
			return r;
		if (syntax == PALETTE_KEYS && !before && palette->count == 1)
			after = scan_point(&text, &stop->at);
		else if (after && !scan_point(&text, &stop->at))
			return refuse_pointless(start, problem);
		if (stop->at < previous || stop->at > 1)
			return problem_set(problem, -EINVAL,
			                   "%s is out of order; points rise from 0%% to 100%%",
			                   value_format(stop->at, UNIT_FRACTION).text);
		previous = stop->at;
	} while (*list_skip_separators(text));

	if (syntax == PALETTE_KEYS && palette->count > MAX_KEYFRAMES)
		return problem_set(problem, -EINVAL, "more than the limit of %d keys",
		                   MAX_KEYFRAMES);
	for (size_t i = 0; i < palette->count && !before && !after; i++)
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
