/* Lists of colours that have names. */
#pragma once

#include "lib/value/key-parser.h"

struct named_palette {
	const char *name;
	const char *colors;      /* a valid list, and never another name */
	const char *description; /* or NULL */
};

struct palettes {
	struct named_palette *items;
	size_t count;
};

/* key_parse() for any key. One that takes a list of colours also takes a palette's name. */
MUST_USE int palettes_parse_key(const struct palettes *palettes, const struct key *key,
                                const char *text, void *object, struct problem *problem);
