/* Keys and their values as text, from a section of a file or from a call. */
#pragma once

#include "lib/ini/report.h"

struct prop {
	const char *key; /* normalized */
	const char *value;
	struct origin origin;
};

/* Starts zeroed. The strings are borrowed, except in what props_copy() returns. */
struct props {
	struct prop *items;
	size_t count;
};

const struct prop *props_find(const struct props *props, const char *key);

/* The value, or NULL. */
const char *props_get(const struct props *props, const char *key);

/* Where the key was given, or `otherwise` if it was not. */
struct origin props_origin(const struct props *props, const char *key, struct origin otherwise);

/* Adds the key, or replaces it. Must not be used on the result of props_copy(). */
void props_set(struct props *props, const struct prop *prop);
void props_remove(struct props *props, const char *key);

/* A copy that has its own strings, and no origins. */
struct props props_copy(const struct props *props);

/* Whether both have the same keys and values, ignoring the key `except`, which may be NULL. */
bool props_equal(const struct props *a, const struct props *b, const char *except);

/* The bytes of all keys and values, each with its NUL. */
size_t props_size(const struct props *props);

void props_clear(struct props *props);
