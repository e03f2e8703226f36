/* Numbers with units, and lists, as people write them. Nothing here depends on the locale. */
#pragma once

#include "lib/util/problem.h"

enum unit {
	UNIT_NUMBER,
	UNIT_COUNT,    /* a whole number */
	UNIT_TIME,     /* in microseconds */
	UNIT_FRACTION, /* 1 is 100% */
	UNIT_CURRENT,  /* in microamps */
	UNIT_OHMS,
	UNIT_HERTZ,
	UNIT_DECIBELS,
	UNIT_CELSIUS,
	UNIT_BEATS,
};

MUST_USE int value_parse(const char *text, enum unit unit, double *ret, struct problem *problem);

/* Reads a number and its unit from inside a list. On failure the cursor stays. */
MUST_USE bool value_scan(const char **cursor, enum unit unit, bool decimal_comma, double *ret);

/* Reads exactly `count` values. Commas are decimal points if only that gives the right count. */
MUST_USE bool value_parse_list(const char *text, enum unit unit, double *values, size_t count);

/* Refuses a leading "1,500", which is one and a half in some countries and 1500 in others. */
MUST_USE int value_check_comma(const char *text, struct problem *problem);

MUST_USE int value_parse_boolean(const char *text, bool *ret, struct problem *problem);

/* Takes decimal digits, up to nine of them. */
MUST_USE bool value_scan_digits(const char **cursor, unsigned *ret);

/* Like value_scan_digits(), for a text that holds only the digits. */
MUST_USE bool value_parse_digits(const char *text, unsigned *ret);

/* "a time", "a current" and so on. */
const char *unit_name(enum unit unit);

struct value_text {
	char text[32];
};

/* In a form that value_parse() reads. */
struct value_text value_format(double value, enum unit unit);

/* An item of a list. It has more room than any name or colour, so a truncated item matches none. */
struct word {
	char text[128];
};

const char *list_skip_separators(const char *text);

/*
 * Takes the next item, without its quotes. With `brackets`, "rgb(1, 2, 3)" is one item. Without
 * `brackets`, the range "1 - 3" is one item.
 */
MUST_USE bool list_next(const char **cursor, bool brackets, struct word *word);

/* "d7", "d1-24", "d1..24" or "d1-d24". The prefix may be empty. */
struct range {
	struct word prefix;
	unsigned first, last;
};

MUST_USE bool range_parse(const char *word, struct range *range);

/*
 * Gives "d2" for "d1-3" and index 1, and false past the end. A word that is no range has one item,
 * itself.
 */
MUST_USE bool range_item(const char *word, unsigned index, struct word *item);

/* The index of a word among choices split by '|', in any letter case; or -1. */
int choice_find(const char *choices, const char *word);
