/* `$NAME` or `${NAME}` in the value of a key. A `$` that names no input is text. */
#pragma once

#include "lib/rules/input.h"
#include "lib/value/key-parser.h"

struct reference {
	const char *start, *end;
	size_t input;
};

/* Finds the first reference in a text. */
MUST_USE bool reference_find(const char *text, const struct inputs *inputs, struct reference *ret);

typedef const struct input_value *(*reference_lookup_fn)(const void *userdata, size_t input);

/*
 * Replaces each reference in a key's text with its input's value, and does not look at the result
 * again. -ENODATA if a value is unknown, and -EINVAL if it would be read as more than one value.
 */
MUST_USE int references_fill(const struct key *key, const char *text, const struct inputs *inputs,
                             reference_lookup_fn lookup, const void *userdata, char **ret,
                             struct problem *problem);
