#include "lib/value/value.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t,"
#define DIGITS "0123456789"
#define MAX_DIGITS 18

struct suffix {
	const char *text;
	double factor;
};

/* clang-format off */
static const struct suffix time_suffixes[] = {
	{ "us", 1 }, { "µs", 1 }, { "μs", 1 }, { "usec", 1 },
	{ "microsecond", 1 }, { "microseconds", 1 },
	{ "ms", 1e3 }, { "msec", 1e3 }, { "millisecond", 1e3 }, { "milliseconds", 1e3 },
	{ "s", 1e6 }, { "sec", 1e6 }, { "secs", 1e6 }, { "second", 1e6 }, { "seconds", 1e6 },
	{ "min", 6e7 }, { "mins", 6e7 }, { "minute", 6e7 }, { "minutes", 6e7 },
	{ "h", 36e8 }, { "hr", 36e8 }, { "hrs", 36e8 }, { "hour", 36e8 }, { "hours", 36e8 },
	{ "day", 864e8 }, { "days", 864e8 },
	{ 0 },
};

/* The ohm sign, U+2126, looks the same as the letter omega. */
static const struct suffix ohm_suffixes[] = {
	{ "R", 1 }, { "Ω", 1 }, { "\u2126", 1 }, { "ohm", 1 }, { "ohms", 1 },
	{ "k", 1e3 }, { "kΩ", 1e3 }, { "k\u2126", 1e3 }, { "kohm", 1e3 }, { "kohms", 1e3 },
	{ "M", 1e6 }, { "MΩ", 1e6 }, { "M\u2126", 1e6 }, { "Mohm", 1e6 },
	{ 0 },
};

#define SUFFIXES(...) ((const struct suffix[]){ __VA_ARGS__, { 0 } })

static const struct {
	const char *name, *examples;
	bool needs_suffix;             /* only 0 may be written without a unit */
	const struct suffix *suffixes; /* ends with one that has no text */
} units[] = {
	[UNIT_NUMBER]   = { "a number", "2 or 0.5", false, SUFFIXES({ 0 }) },
	[UNIT_COUNT]    = { "a whole number", "3", false, SUFFIXES({ 0 }) },
	[UNIT_TIME]     = { "a time", "250ms, 1.5s or 2min", true, time_suffixes },
	[UNIT_FRACTION] = { "a fraction", "40% or 0.4", false,
	                    SUFFIXES({ "%", 0.01 }, { "percent", 0.01 }) },
	[UNIT_CURRENT]  = { "a current", "20mA", true,
	                    SUFFIXES({ "uA", 1 }, { "µA", 1 }, { "μA", 1 }, { "mA", 1e3 }, { "A", 1e6 }) },
	[UNIT_OHMS]     = { "a resistance", "100k or 4k7", false, ohm_suffixes },
	[UNIT_HERTZ]    = { "a frequency", "100Hz or 3.63kHz", false,
	                    SUFFIXES({ "Hz", 1 }, { "kHz", 1e3 }, { "k", 1e3 }) },
	[UNIT_DECIBELS] = { "a level", "-60dB", false, SUFFIXES({ "dB", 1 }, { "dBFS", 1 }) },
	[UNIT_CELSIUS]  = { "a temperature", "100 or 100°C", false,
	                    SUFFIXES({ "C", 1 }, { "°C", 1 }, { "°", 1 }, { "℃", 1 }) },
	[UNIT_BEATS]    = { "a number of beats", "4beats or 0.5beat", true,
	                    SUFFIXES({ "beat", 1 }, { "beats", 1 }) },
};
/* clang-format on */

const char *unit_name(enum unit unit)
{
	return units[unit].name;
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool ends_item(char c)
{
	return strchr(SEPARATORS, c);
}

bool value_scan_digits(const char **cursor, unsigned *ret)
{
	size_t digits = strspn(*cursor, DIGITS);

	if (digits == 0 || digits > 9)
		return false;
	for (*ret = 0; digits > 0; digits--)
		*ret = *ret * 10 + (unsigned)(*(*cursor)++ - '0');
	return true;
}

bool value_parse_digits(const char *text, unsigned *ret)
{
	return value_scan_digits(&text, ret) && !*text;
}

static bool scan_number(const char **cursor, bool decimal_comma, bool kilo_point, double *ret)
{
	const char *c = *cursor + (**cursor == '-' || **cursor == '+');
	double whole = 0, divisor = 1, factor = **cursor == '-' ? -1 : 1;
	size_t digits = 0;

	for (; is_digit(*c); c++, digits++)
		whole = whole * 10 + (*c - '0');

	bool kilo = kilo_point && digits > 0 && (*c == 'k' || *c == 'K');

	if ((*c == '.' || (*c == ',' && decimal_comma && digits > 0) || kilo) && is_digit(c[1])) {
		for (c++; is_digit(*c); c++) {
			if (digits < MAX_DIGITS) {
				whole = whole * 10 + (*c - '0');
				divisor *= 10;
				digits++;
			}
		}
		factor *= kilo ? 1000 : 1;
	}
	if (digits == 0 || digits > MAX_DIGITS)
		return false;
	*ret = whole * factor / divisor;
	*cursor = c;
	return true;
}

bool value_scan(const char **cursor, enum unit unit, bool decimal_comma, double *ret)
{
	const char *text = *cursor;
	double number;

	if (!scan_number(&text, decimal_comma, unit == UNIT_OHMS, &number))
		return false;
	for (const struct suffix *suffix = units[unit].suffixes; suffix->text; suffix++) {
		const char *after = text_after(text_skip_blanks(text), suffix->text);

		if (after && ends_item(*after)) {
			*ret = suffix->factor < 1 ? number / round(1 / suffix->factor)
			                          : number * suffix->factor;
			*cursor = after;
			return true;
		}
	}
	if (!ends_item(*text) || (units[unit].needs_suffix && number != 0) ||
	    (unit == UNIT_COUNT && number != floor(number)))
		return false;
	*ret = number;
	*cursor = text;
	return true;
}

int value_check_comma(const char *text, struct problem *problem)
{
	const char *digits = text_skip_blanks(text);
	size_t before = strspn(digits, DIGITS);

	if (before < 1 || before > 3 || digits[0] == '0' || digits[before] != ',' ||
	    strspn(digits + before + 1, DIGITS) != 3)
		return 0;
	return problem_set(
		problem, -EINVAL,
		"the comma in '%s' may be a decimal point or mark thousands; write a '.' or leave it out",
		EXCERPT(text));
}

int value_parse(const char *text, enum unit unit, double *ret, struct problem *problem)
{
	const char *cursor = text_skip_blanks(text);
	double number;

	if (value_check_comma(text, problem) < 0)
		return -EINVAL;
	if (value_scan(&cursor, unit, true, ret) && !*text_skip_blanks(cursor))
		return 0;

	cursor = text_skip_blanks(text);
	if (units[unit].needs_suffix && scan_number(&cursor, true, false, &number) && !*cursor)
		return problem_set(problem, -EINVAL, "'%s' needs a unit, as in %s", EXCERPT(text),
		                   units[unit].examples);
	return problem_set(problem, -EINVAL, "'%s' is not %s, such as %s", EXCERPT(text),
	                   units[unit].name, units[unit].examples);
}

static bool scan_list(const char *text, enum unit unit, bool decimal_comma, double *values,
                      size_t count)
{
	for (size_t i = 0; i < count; i++) {
		text = list_skip_separators(text);
		if (!value_scan(&text, unit, decimal_comma, &values[i]))
			return false;
	}
	return !*list_skip_separators(text);
}

bool value_parse_list(const char *text, enum unit unit, double *values, size_t count)
{
	return scan_list(text, unit, false, values, count) ||
	       scan_list(text, unit, true, values, count);
}

int value_parse_boolean(const char *text, bool *ret, struct problem *problem)
{
	static const char *const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (text_equal(text, words[i])) {
			*ret = i % 2;
			return 0;
		}
	}
	return problem_set(problem, -EINVAL, "'%s' is not yes or no", EXCERPT(text));
}

static struct suffix usual_suffix(double value, enum unit unit)
{
	static const struct suffix usual[] = {
		[UNIT_NUMBER] = { "", 1 },      [UNIT_COUNT] = { "", 1 },
		[UNIT_TIME] = { "ms", 1e3 },    [UNIT_FRACTION] = { "%", 0.01 },
		[UNIT_CURRENT] = { "mA", 1e3 }, [UNIT_OHMS] = { "k", 1e3 },
		[UNIT_HERTZ] = { "Hz", 1 },     [UNIT_DECIBELS] = { "dB", 1 },
		[UNIT_CELSIUS] = { "°C", 1 },   [UNIT_BEATS] = { "beats", 1 },
	};

	if (unit == UNIT_TIME && value < 1e3)
		return (struct suffix){ "us", 1 };
	if (unit == UNIT_TIME && fmod(value, 6e7) == 0)
		return (struct suffix){ "min", 6e7 };
	if (unit == UNIT_CURRENT && value < 1e3)
		return (struct suffix){ "uA", 1 };
	if (unit == UNIT_OHMS && value < 1e3)
		return (struct suffix){ "R", 1 };
	if (unit == UNIT_OHMS && value >= 1e6)
		return (struct suffix){ "M", 1e6 };
	return usual[unit];
}

struct value_text value_format(double value, enum unit unit)
{
	struct suffix suffix = usual_suffix(value, unit);
	long long hundredths = llabs(llrint(value / suffix.factor * 100));
	struct value_text result;

	text_format(result.text, sizeof(result.text), "%s%lld", value < 0 ? "-" : "",
	            hundredths / 100);
	if (hundredths % 10 != 0)
		text_append(result.text, sizeof(result.text), ".%02lld", hundredths % 100);
	else if (hundredths % 100 != 0)
		text_append(result.text, sizeof(result.text), ".%lld", hundredths % 100 / 10);
	if (value != 0)
		text_append(result.text, sizeof(result.text), "%s", suffix.text);
	return result;
}

const char *list_skip_separators(const char *text)
{
	return text + strspn(text, SEPARATORS);
}

/* What may stand between the ends of a range. Editors make an en dash of a hyphen. */
static const char *const dashes[] = { "-", "–", ".." };

/* Adds the end of a range that has blanks around its dash, as in "ring.1 - 3". */
static void join_range(const char **cursor, struct word *word)
{
	const char *dash = text_skip_blanks(*cursor);

	for (size_t i = 0; i < ARRAY_SIZE(dashes); i++) {
		const char *after = text_after(dash, dashes[i]);

		if (!after || !text_is_blank(*after))
			continue;

		const char *last = text_skip_blanks(after);
		size_t length = strcspn(last, SEPARATORS);

		if (strcspn(last, DIGITS) < length) {
			text_append(word->text, sizeof(word->text), "%s%.*s", dashes[i],
			            (int)length, last);
			*cursor = last + length;
		}
	}
}

bool list_next(const char **cursor, bool brackets, struct word *word)
{
	const char *start = list_skip_separators(*cursor), *end = start;

	for (bool inside = false; *end && (inside || !ends_item(*end)); end++)
		inside = brackets && (*end == '(' || (inside && *end != ')'));
	*cursor = end;
	if (end == start)
		return false;
	if (end - start > 2 && (*start == '"' || *start == '\'') && end[-1] == *start) {
		start++;
		end--;
	}
	text_format(word->text, sizeof(word->text), "%.*s", (int)(end - start), start);
	if (!brackets && is_digit(end[-1]))
		join_range(cursor, word);
	return true;
}

/* Steps back over the digits that end at `end`, and reads them. NULL if there are none. */
static const char *number_before(const char *word, const char *end, unsigned *ret)
{
	const char *start = end;

	while (start > word && is_digit(start[-1]))
		start--;

	const char *cursor = start;

	return start < end && value_scan_digits(&cursor, ret) ? start : NULL;
}

/* Like number_before(), for a number followed by a dash. */
static const char *first_number_before(const char *word, const char *end, unsigned *ret)
{
	for (size_t i = 0; i < ARRAY_SIZE(dashes); i++) {
		size_t length = strlen(dashes[i]);

		if ((size_t)(end - word) >= length && strncmp(end - length, dashes[i], length) == 0)
			return number_before(word, end - length, ret);
	}
	return NULL;
}

bool range_parse(const char *word, struct range *range)
{
	const char *last = number_before(word, strchr(word, '\0'), &range->last);

	if (!last)
		return false;

	const char *first = first_number_before(word, last, &range->first);

	/* The prefix may stand at both ends, as in "d1-d24". */
	for (size_t length = 1; !first && 2 * length < (size_t)(last - word); length++)
		if (strncmp(word, last - length, length) == 0 &&
		    first_number_before(word, last - length, &range->first) == word + length)
			first = word + length;
	if (!first)
		range->first = range->last;
	text_format(range->prefix.text, sizeof(range->prefix.text), "%.*s",
	            (int)((first ?: last) - word), word);
	return true;
}

bool range_item(const char *word, unsigned index, struct word *item)
{
	struct range range;

	if (!range_parse(word, &range) || range.first == range.last) {
		text_format(item->text, sizeof(item->text), "%s", word);
		return index == 0;
	}
	text_format(item->text, sizeof(item->text), "%s%u", range.prefix.text,
	            range.first < range.last ? range.first + index : range.first - index);
	return index <= MAX(range.first, range.last) - MIN(range.first, range.last);
}

int choice_find(const char *choices, const char *word)
{
	for (int index = 0; choices; index++) {
		const char *after = text_after(choices, word), *bar = strchr(choices, '|');

		if (after == (bar ?: strchr(choices, '\0')))
			return index;
		choices = bar ? bar + 1 : NULL;
	}
	return -1;
}
