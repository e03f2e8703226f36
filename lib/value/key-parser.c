#include "lib/value/key-parser.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/value/color-value.h"

/* Datasheets round: 3.63 kHz is 29 kHz over 8. */
#define CHOICE_TOLERANCE 0.01

bool key_next_choice(const char **cursor, struct word *word)
{
	size_t length = strcspn(*cursor, "|");

	text_format(word->text, sizeof(word->text), "%.*s", (int)length, *cursor);
	*cursor += length + ((*cursor)[length] == '|');
	return length > 0;
}

void key_describe(const struct key *key, char *buffer, size_t size)
{
	const char *cursor = key->choices;
	struct word word;

	buffer[0] = '\0';
	if (key->type->description) {
		text_append(buffer, size, "%s", key->type->description);
	} else if (cursor) {
		while (key_next_choice(&cursor, &word))
			text_append(buffer, size, "%s%s",
			            !buffer[0] ? ""
			            : *cursor  ? ", "
			                       : " or ",
			            word.text);
	} else {
		text_append(buffer, size, "%s from %s to %s", unit_name(key->unit), key->min,
		            key->max);
	}
	if (key->special)
		text_append(buffer, size, ", or %s", key->special);
}

static int refuse(const struct key *key, const char *text, struct problem *problem)
{
	char description[256];

	key_describe(key, description, sizeof(description));
	return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text), description);
}

/* The value of a bound or a choice in the table. */
static double constant(const struct key *key, const char *text)
{
	struct problem unused;
	double value;

	if (value_parse(text, key->unit, &value, &unused) < 0)
		abort();
	return value;
}

/* Whether the key takes the value. A value close to a choice is rounded to that choice. */
static bool admit(const struct key *key, double *value)
{
	const char *cursor = key->choices;
	struct word choice;

	if (!cursor)
		return *value >= constant(key, key->min) && *value <= constant(key, key->max);
	while (key_next_choice(&cursor, &choice)) {
		double exact = constant(key, choice.text);

		if (fabs(*value - exact) <= exact * CHOICE_TOLERANCE) {
			*value = exact;
			return true;
		}
	}
	return false;
}

/* Gives NAN for the special word. If that word is "0" or "off", any spelling of zero does too. */
static int parse_quantity(const struct key *key, const char *text, double *ret,
                          struct problem *problem)
{
	double value;

	if (key->special && text_equal(text, key->special)) {
		*ret = NAN;
		return 0;
	}

	int r = value_parse(text, key->unit, &value, problem);

	/* For a key with a unit, value_parse()'s examples help more than the range would. */
	if (r < 0 && !key->choices && key->unit != UNIT_COUNT) {
		if (key->special)
			text_append(problem->text, sizeof(problem->text), "; it also takes %s",
			            key->special);
		return r;
	}
	if (r < 0)
		return refuse(key, text, problem);
	if (value == 0 && key->special && choice_find("0|off", key->special) >= 0) {
		*ret = NAN;
		return 0;
	}
	if (admit(key, &value)) {
		*ret = value;
		return 0;
	}
	r = refuse(key, text, problem);
	if (key->unit == UNIT_FRACTION && !strchr(text, '%') &&
	    admit(key, &(double){ value / 100 }))
		text_append(problem->text, sizeof(problem->text), "; did you mean '%s%%'?",
		            EXCERPT(text));
	return r;
}

static int parse_real(const struct key *key, const char *text, void *field, struct problem *problem)
{
	return parse_quantity(key, text, field, problem);
}

static int parse_count(const struct key *key, const char *text, void *field,
                       struct problem *problem)
{
	double value;
	int r = parse_quantity(key, text, &value, problem);

	if (r >= 0)
		*(unsigned *)field = isnan(value) ? 0 : (unsigned)value;
	return r;
}

static int parse_time(const struct key *key, const char *text, void *field, struct problem *problem)
{
	double value;
	int r = parse_quantity(key, text, &value, problem);

	if (r >= 0)
		*(usec_t *)field = isnan(value) ? USEC_NEVER : llrint(value);
	return r;
}

static int parse_boolean(const struct key *key UNUSED, const char *text, void *field,
                         struct problem *problem)
{
	return value_parse_boolean(text, field, problem);
}

static int parse_word(const struct key *key, const char *text, void *field, struct problem *problem)
{
	int index = choice_find(key->choices, text);

	if (index < 0)
		return refuse(key, text, problem);
	memcpy(field, &index, sizeof(index));
	return 0;
}

int key_borrow_text(const struct key *key UNUSED, const char *text, void *field,
                    struct problem *problem UNUSED)
{
	*(const char **)field = text;
	return 0;
}

static int parse_color(const struct key *key UNUSED, const char *text, void *field,
                       struct problem *problem)
{
	return color_parse(text, field, problem);
}

static int parse_stop(const struct key *key UNUSED, const char *text, void *field,
                      struct problem *problem)
{
	return stop_parse(text, field, problem);
}

static int parse_palette(const struct key *key, const char *text, void *field,
                         struct problem *problem)
{
	enum palette_syntax syntax = key->type == &key_keyframes ? PALETTE_KEYS
	                             : key->type == &key_frame   ? PALETTE_FRAME
	                                                         : PALETTE_COLORS;

	return palette_parse(text, syntax, field, problem);
}

#define COLOR_LIST (KEY_IS_LIST | KEY_TAKES_COLORS)

const struct key_type key_real = { .parse = parse_real };
const struct key_type key_count = { .parse = parse_count };
const struct key_type key_time = { .parse = parse_time };
const struct key_type key_word = { .parse = parse_word };
const struct key_type key_boolean = { .parse = parse_boolean, .description = "yes or no" };
const struct key_type key_text = { .parse = key_borrow_text,
	                           .traits = KEY_IS_LIST | KEY_IS_TEXT,
	                           .description = "text" };
const struct key_type key_name = { .parse = key_borrow_text, .description = "a name" };
const struct key_type key_names = { .parse = key_borrow_text,
	                            .traits = KEY_IS_LIST,
	                            .description = "a list" };
const struct key_type key_color = { .parse = parse_color,
	                            .traits = KEY_TAKES_COLORS,
	                            .description = "a colour" };
const struct key_type key_stop = { .parse = parse_stop,
	                           .traits = KEY_TAKES_COLORS,
	                           .description = "a colour" };
const struct key_type key_colors = { .parse = parse_palette,
	                             .traits = COLOR_LIST,
	                             .description = "a list of colours" };
const struct key_type key_frame = { .parse = parse_palette,
	                            .traits = COLOR_LIST,
	                            .description = "a list of colours" };
const struct key_type key_keyframes = { .parse = parse_palette,
	                                .traits = COLOR_LIST,
	                                .description = "a list of points and colours" };

int key_parse(const struct key *key, const char *text, void *object, struct problem *problem)
{
	char description[256];

	if (!*list_skip_separators(text) && key->type != &key_text) {
		key_describe(key, description, sizeof(description));
		return problem_set(problem, -EINVAL, "%s has no value; it takes %s", key->name,
		                   description);
	}

	int r = key->type->parse(key, text, (char *)object + key->offset, problem);

	return r < 0 ? problem_set(problem, r, "%s: %s", key->name, problem->text) : 0;
}

unsigned key_number(const char *row, const char *name)
{
	size_t stem = strcspn(row, "N");
	unsigned number;

	return row[stem] && strncmp(name, row, stem) == 0 && name[stem] != '0' &&
	                       value_parse_digits(name + stem, &number)
	               ? number
	               : 0;
}

bool key_is_numbered(const struct key *key)
{
	return strchr(key->name, 'N') != NULL;
}

struct word key_spell(const struct key *key, unsigned number)
{
	struct word name;

	text_format(name.text, sizeof(name.text), "%.*s", (int)strcspn(key->name, "N"), key->name);
	if (key_is_numbered(key))
		text_append(name.text, sizeof(name.text), "%u", number);
	return name;
}

unsigned key_frame_number(const char *name)
{
	return key_number("frame-N", name);
}

const struct key *keys_find(const struct key *table, const char *name)
{
	for (const struct key *key = table; key->name; key++)
		if (key->name[0] == name[0] &&
		    (strcmp(key->name, name) == 0 || key_number(key->name, name) > 0))
			return key;
	return NULL;
}

void keys_suggest(const struct key *table, struct suggestion *suggestion)
{
	for (const struct key *key = table; key->name; key++)
		suggestion_offer(suggestion, key->type == &key_frame ? "frame-1" : key->name);
}

void keys_set_defaults(const struct key *table, void *object)
{
	struct problem unused;

	for (const struct key *key = table; key->name; key++)
		if (key->fallback && key_parse(key, key->fallback, object, &unused) < 0)
			abort();
}

bool keys_apply(const struct key *table, const struct props *props, struct origin section,
                void *object, struct report *report)
{
	struct problem problem;
	bool good = true;

	keys_set_defaults(table, object);
	for (const struct key *key = table; key->name; key++) {
		const struct prop *prop = props_find(props, key->name);

		if (prop && key_parse(key, prop->value, object, &problem) < 0) {
			report_error(report, prop->origin, "%s", problem.text);
			good = false;
		} else if (!prop && key->required) {
			key_describe(key, problem.text, sizeof(problem.text));
			report_error(report, section,
			             "this section lacks the key '%s', which takes %s", key->name,
			             problem.text);
			good = false;
		}
	}
	return good;
}
