#include "lib/rules/reference.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/util/memory.h"
#include "lib/value/color-value.h"

/* A name may hold '-' and '.', which may also follow it. So the longest name that exists counts. */
static bool read_reference(const char *dollar, const struct inputs *inputs, struct reference *ret)
{
	bool has_braces = dollar[1] == '{';
	const char *start = dollar + 1 + has_braces;
	char name[2 * NAME_MAX_BYTES];

	for (size_t length = MIN(input_name_length(start), sizeof(name) - 1); length > 0;
	     length--) {
		char next = start[length];

		if (has_braces
		            ? next != '}'
		            : input_name_length(start + length) > 0 && next != '-' && next != '.')
			continue;
		text_format(name, sizeof(name), "%.*s", (int)length, start);
		*ret = (struct reference){ dollar, start + length + has_braces,
			                   inputs_find(inputs, name, NULL) };
		if (ret->input != NO_INPUT)
			return true;
	}
	return false;
}

bool reference_find(const char *text, const struct inputs *inputs, struct reference *ret)
{
	for (; (text = strchr(text, '$')); text++)
		if (read_reference(text, inputs, ret))
			return true;
	return false;
}

/* Whether the reference stands for a fraction. With a unit after it, it stands for the number. */
static bool wants_fraction(const struct key *key, const struct input *input,
                           const struct input_value *value, const struct reference *reference)
{
	bool takes_colors = key->type->traits & KEY_TAKES_COLORS;

	if ((key->unit != UNIT_FRACTION && !takes_colors) || !strchr(" \t,", *reference->end))
		return false;
	return isnan(value->number) ? !isnan(input_fraction(input, value)) : input->range.is_set;
}

/* Writes a value that is to be only a part of the key's text. */
static bool write_item(const struct key *key, const struct input_value *value, FILE *out)
{
	static const struct key color_key = { "color", .type = &key_color };
	bool is_word = !value->text[input_name_length(value->text)];
	struct problem unused;
	struct color color;

	if (!isnan(value->number) && !strpbrk(value->text, " ,"))
		(void)fputs(value->text, out);
	else if (!(key->type->traits & KEY_TAKES_COLORS))
		return is_word && fputs(value->text, out) >= 0;
	else if (color_parse(value->text, &color, &unused) >= 0)
		key_print(&color_key, value->text, out);
	else
		return false;
	return true;
}

/* Whether a value that is a key's whole text could be the name of a palette. */
static bool may_name_palette(const struct key *key, const struct input_value *value)
{
	struct problem unused;
	struct stop stop;

	return (key->type->traits & KEY_TAKES_COLORS) && name_check(value->text, &unused) >= 0 &&
	       stop_parse(value->text, &stop, &unused) < 0;
}

static int write_value(const struct key *key, const char *text, const struct reference *reference,
                       const struct input *input, const struct input_value *value, FILE *out,
                       struct problem *problem)
{
	unsigned traits = key->type->traits;
	bool is_whole = reference->start == text && !*reference->end;

	if (!value->known)
		return problem_set(problem, -ENODATA, "'%s' is unknown", input->name);
	if (wants_fraction(key, input, value, reference))
		(void)fprintf(out, "%.6g%%", round(input_fraction(input, value) * 1e6) / 1e4);
	else if ((traits & KEY_IS_TEXT) ||
	         (is_whole && (!(traits & KEY_IS_LIST) || may_name_palette(key, value))))
		(void)fputs(value->text, out);
	else if (!write_item(key, value, out))
		return problem_set(problem, -EINVAL, "%s: '%s' is not one %s", key->name,
		                   EXCERPT(value->text),
		                   traits & KEY_TAKES_COLORS ? "colour" : "number or word");
	return 0;
}

int references_fill(const struct key *key, const char *text, const struct inputs *inputs,
                    reference_lookup_fn lookup, const void *userdata, char **ret,
                    struct problem *problem)
{
	CLEANUP(free) char *filled = NULL;
	struct reference reference;
	const char *rest = text;
	size_t size;
	FILE *out = open_memstream(&filled, &size);
	int r = 0;

	if (!out)
		abort();
	for (; r >= 0 && reference_find(rest, inputs, &reference); rest = reference.end) {
		(void)fwrite(rest, 1, reference.start - rest, out);
		r = write_value(key, text, &reference, &inputs->items[reference.input],
		                lookup(userdata, reference.input), out, problem);
	}
	(void)fputs(rest, out);
	if (fclose(out) != 0)
		abort();
	if (r >= 0)
		*ret = TAKE(filled);
	return r;
}
