/* Where an input gets its value: the keys of [input] that name a source, and their checks. */
#pragma once

#include "lib/value/key-parser.h"

/* The longest value that a source gives, in bytes of printable UTF-8. */
#define SOURCE_VALUE_MAX 255

enum source_kind {
	SOURCE_NONE, /* the input is set by a call */
	SOURCE_FILE,
	SOURCE_LINK,
	SOURCE_UNIT,
	SOURCE_PROPERTY,
	SOURCE_TIME,
	SOURCE_CLOCK,
	SOURCE_GPIO,
	SOURCE_PIN,
	SOURCE_KERNEL_LED,
	SOURCE_KINDS,
};

/* What is known of a kind's values before it has given one. */
enum source_gives {
	SOURCE_GIVES_TEXT,
	SOURCE_GIVES_BOOLEAN, /* "yes" or "no" */
	SOURCE_GIVES_NUMBER,
	SOURCE_GIVES_WORD,
};

/* NAME, NAME.traffic, and the events NAME.click, NAME.double and NAME.long. */
enum source_part {
	SOURCE_PART_VALUE,
	SOURCE_PART_TRAFFIC, /* a number */
	SOURCE_PART_CLICK,
	SOURCE_PART_DOUBLE,
	SOURCE_PART_LONG,
	SOURCE_PARTS,
};

struct source_kind_info {
	const char *key; /* such as "link" */
	enum source_gives gives;
	const char *words; /* for SOURCE_GIVES_WORD: all that it may give, split by blanks */
	double max;        /* for SOURCE_GIVES_NUMBER, which counts from 0 */
	unsigned parts;    /* a mask of 1 << enum source_part, without the value itself */
};

enum source_active {
	SOURCE_ACTIVE_HIGH,
	SOURCE_ACTIVE_LOW,
};

enum source_pull {
	SOURCE_PULL_KEEP,
	SOURCE_PULL_UP,
	SOURCE_PULL_DOWN,
};

/* It owns nothing. */
struct source_config {
	enum source_kind kind;
	const char *text; /* the value of the kind's key, borrowed; NULL for SOURCE_NONE */
	usec_t every;     /* 0 if it is not given */
	enum source_active active;
	enum source_pull pull;
};

/* The keys of all kinds, for a section_type's more_keys(). They fill a struct source_config. */
extern const struct key source_keys[];

/* Reads the source's keys among `keys`, and reports each mistake. Returns whether all is well. */
bool source_config_parse(const struct props *keys, struct origin section, struct source_config *ret,
                         struct report *report);

bool source_config_equal(const struct source_config *a, const struct source_config *b);

const struct source_kind_info *source_kind_info(enum source_kind kind);

/* "traffic", "click" and so on; "" for SOURCE_PART_VALUE. */
const char *source_part_name(enum source_part part);

/* The part that follows "NAME." for this kind, in any letter case; or -1. */
int source_part_find(enum source_kind kind, const char *name);

static inline bool source_part_is_event(enum source_part part)
{
	return part >= SOURCE_PART_CLICK;
}
