/* Key tables. A row says how a key's text becomes a field of a struct, and what the key takes. */
#pragma once

#include <stdio.h>

#include "lib/ini/props.h"
#include "lib/ini/reader.h"
#include "lib/value/value.h"

struct key;

struct key_type {
	/* Leaves the field alone on failure. */
	int (*parse)(const struct key *key, const char *text, void *field, struct problem *problem);
	unsigned traits;         /* of enum key_trait */
	const char *description; /* NULL to describe the key by its unit, range or choices */
	/* Optional: key_print() for a type defined outside lib/value. The default prints the text.
	 */
	void (*print)(const char *text, FILE *out);
};

struct key {
	const char *name;
	const struct key_type *type;
	size_t offset;
	const char *fallback; /* the default, or NULL */

	const char *min, *max;
	const char *choices; /* split by '|' */
	const char *special; /* a word that is allowed besides numbers, such as "forever" */
	enum unit unit;

	bool required;
	uint16_t scope;    /* a mask of where the key applies; the table's owner defines the bits */
	const char *rival; /* the key that this one replaces, or NULL */
};

/* For rows of a key table. */
#define RANGE(kind, lowest, highest) .unit = (kind), .min = (lowest), .max = (highest)
#define ONE_OF(kind, list) .unit = (kind), .choices = (list)

/* These fill a double, an unsigned, a usec_t, a bool and an enum, in that order. */
extern const struct key_type key_real, key_count, key_time, key_boolean, key_word;
/* These fill a const char * that borrows the text. Names are looked up later. */
extern const struct key_type key_text, key_name, key_names;
/* key_color fills a struct color, and the other three fill a struct palette. */
extern const struct key_type key_color, key_colors, key_keyframes, key_frame;
/* This fills a struct stop, since it also takes the word "color". */
extern const struct key_type key_stop;

/* Parses the text into the key's field of `object`. A problem starts with the key's name. */
MUST_USE int key_parse(const struct key *key, const char *text, void *object,
                       struct problem *problem);

/* Prints what a valid text means to the key, in one spelling: "#ff8800" for "255 136 0". */
void key_print(const struct key *key, const char *text, FILE *out);

/* A parse hook that fills a const char * with the text itself, to be read later. */
int key_borrow_text(const struct key *key, const char *text, void *field, struct problem *problem);

/* A print hook for values in which letter case does not matter. */
void key_print_lower(const char *text, FILE *out);

/* What the key takes, such as "a time from 0 to 24h". */
void key_describe(const struct key *key, char *buffer, size_t size);

/* Steps through a key's choices. The cursor starts as key->choices. */
bool key_next_choice(const char **cursor, struct word *word);

/* Tables end with a row that has no name. "frame-7" finds the row "frame-N". */
const struct key *keys_find(const struct key *table, const char *name);
void keys_suggest(const struct key *table, struct suggestion *suggestion);
void keys_set_defaults(const struct key *table, void *object);

/*
 * Sets the defaults, then parses those of the props that are in the table. A required key that is
 * missing is reported at `section`. Returns whether all went well.
 */
bool keys_apply(const struct key *table, const struct props *props, struct origin section,
                void *object, struct report *report);

/* The number that `name` has in the place of a row's N: 7 for "base-N" and "base-7". Or 0. */
unsigned key_number(const char *row, const char *name);

bool key_is_numbered(const struct key *key);

/* The key's name, with the number in the place of its N if it has one. */
struct word key_spell(const struct key *key, unsigned number);

/* The N of "frame-N", or 0. */
unsigned key_frame_number(const char *name);
