#include "lib/rules/input.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/ini/report.h"
#include "lib/util/memory.h"
#include "lib/value/value.h"

size_t inputs_find(const struct inputs *inputs, const char *name, struct problem *problem)
{
	const struct name *found = names_find(&inputs->names, name);
	struct suggestion suggestion = { .word = name };

	if (found)
		return found->index;
	if (problem) {
		names_suggest(&inputs->names, &suggestion);
		describe_unknown(problem, "input", &suggestion,
		                 "it takes the name of an [input] section");
	}
	return NO_INPUT;
}

size_t input_name_length(const char *text)
{
	size_t length = 0;

	for (unsigned char c; (c = (unsigned char)text[length]); length++) {
		bool is_letter = c >= 0x80 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');

		if (!is_letter && !strchr("0123456789-_.", c))
			break;
	}
	return length;
}

int input_find_value(const struct input *input, const char *word)
{
	for (size_t i = 0; i < input->value_count; i++)
		if (text_equal(input->values[i], word))
			return (int)i;
	return -1;
}

bool input_read_boolean(const char *text, bool *ret)
{
	*ret = choice_find("yes|true|on", text) >= 0;
	return *ret || choice_find("no|false|off", text) >= 0;
}

double input_read_number(const char *text)
{
	struct problem unused;
	double number;

	/* Most values are words, and value_parse() would write a message for each. */
	if (!*text || !strchr("0123456789+-.,", *text))
		return NAN;
	return value_parse(text, UNIT_FRACTION, &number, &unused) < 0 ? NAN : number;
}

static int refuse_word(const struct input *input, const char *word, struct problem *problem)
{
	problem_describe(problem, "'%s' is not a value of '%s', which takes", EXCERPT(word),
	                 input->name);
	for (size_t i = 0; i < input->value_count; i++)
		text_append(problem->text, sizeof(problem->text), " %s", input->values[i]);
	return -EINVAL;
}

/* 1 for any spelling of yes, 0 for one of no, and otherwise -1. */
static int truth_of(const char *word)
{
	int index = choice_find("no|yes|false|true|off|on|0|1", word);

	return index < 0 ? -1 : index % 2;
}

/* Like input_find_value(), but `true` also finds `yes`. */
static int find_meaning(const struct input *input, const char *word)
{
	int index = input_find_value(input, word);
	bool unused;

	for (size_t i = 0; index < 0 && i < input->value_count; i++)
		if (input_read_boolean(input->values[i], &unused) &&
		    truth_of(input->values[i]) == truth_of(word))
			index = (int)i;
	return index;
}

int input_parse(const struct input *input, const char *text, struct input_value *ret,
                struct problem *problem)
{
	CLEANUP(free) char *copy = xstrdup(text);
	const char *word = text_trim(copy);
	int index = find_meaning(input, word);

	if (strlen(word) > INPUT_MAX_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the value of '%s' is longer than the limit of %d bytes",
		                   input->name, INPUT_MAX_BYTES);
	if (!text_is_printable(word))
		return problem_set(problem, -EINVAL, "the value of '%s' is not printable text",
		                   input->name);
	if (input->value_count > 0 && index < 0)
		return refuse_word(input, word, problem);
	if (index >= 0)
		word = input->values[index];

	struct input_value value = { .known = *word != '\0', .number = input_read_number(word) };

	/* To an input with a range, a percentage is a place in that range. */
	if (input->range.is_set && strchr(word, '%'))
		value.number =
			input->range.low + value.number * (input->range.high - input->range.low);
	if (value.known && input->kind == INPUT_NUMBER && isnan(value.number))
		return problem_set(problem, -EINVAL, "'%s' takes a number, and '%s' is not one",
		                   input->name, EXCERPT(word));
	if (!input_read_boolean(word, &value.is_yes))
		value.is_yes = !isnan(value.number) && value.number != 0;
	text_format(value.text, sizeof(value.text), "%s", word);
	*ret = value;
	return 0;
}

struct input_value input_default(const struct input *input)
{
	struct input_value value;
	struct problem unused;

	if (input->fallback && input_parse(input, input->fallback, &value, &unused) >= 0)
		return value;
	return (struct input_value){ .number = NAN };
}

double input_fraction(const struct input *input, const struct input_value *value)
{
	const struct input_range *range = &input->range;
	double fraction = value->number;
	bool is_yes;

	if (isnan(fraction))
		return input_read_boolean(value->text, &is_yes) ? (double)is_yes : NAN;
	if (range->is_set)
		fraction = (fraction - range->low) / (range->high - range->low);
	return CLAMP(fraction, 0, 1);
}
