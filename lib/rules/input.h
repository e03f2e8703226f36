/* An input is a named value. The value is text, read as yes or no, a number, a word or a colour. */
#pragma once

#include "lib/ini/names.h"

#define INPUT_MAX_BYTES 255
#define NO_INPUT SIZE_MAX

/* What is known of an input's values before it has any. */
enum input_kind {
	INPUT_ANY,
	INPUT_BOOLEAN,
	INPUT_NUMBER,
	INPUT_EVENT, /* yes for an instant; only a scene's condition may use it */
};

struct input_range {
	bool is_set;
	double low, high; /* the numbers that stand for 0% and 100%; either may be the larger */
};

/* An [input] section, or a part of one such as `wan.traffic` or `button.click`. */
struct input {
	const char *name;
	enum input_kind kind;
	const char **values; /* the words that it may be; none for any */
	size_t value_count;
	const char *fallback; /* the default, or NULL */
	struct input_range range;
	double hysteresis;
	bool save;

	size_t whole;     /* for a part, the index of its section's input; otherwise its own */
	const char *part; /* what follows the dot, or NULL */
	bool has_source;  /* then no call or scene may set it */
	bool is_sampled;  /* its source must poll for it, and does so only while it is wanted */
};

/* Every input of a board. A section's input has the section's index, and the parts follow. */
struct inputs {
	struct input *items;
	size_t count;
	struct names names;
};

struct input_value {
	bool known;
	bool is_yes;   /* yes, true, on, or a number other than 0 */
	double number; /* NAN if it is not one */
	char text[INPUT_MAX_BYTES + 1];
};

/* NO_INPUT if there is none. The problem, which may be NULL, then has the nearest name. */
size_t inputs_find(const struct inputs *inputs, const char *name, struct problem *problem);

/* How many bytes at the start of the text could be an input's name, with its part. */
size_t input_name_length(const char *text);

/* The index of a word among the input's `values`, in any letter case; or -1. */
int input_find_value(const struct input *input, const char *word);

/*
 * Reads a text as a value of the input, without the blanks around it. An empty text is unknown.
 * -EINVAL or -E2BIG if the input cannot have that value.
 */
MUST_USE int input_parse(const struct input *input, const char *text, struct input_value *ret,
                         struct problem *problem);

/* The value of an input that nothing has set: its default, or unknown. */
struct input_value input_default(const struct input *input);

/* From 0 to 1: a number's place in the input's range, or 1 for yes and 0 for no. Otherwise NAN. */
double input_fraction(const struct input *input, const struct input_value *value);

/* Reads only yes, true and on, and no, false and off. */
bool input_read_boolean(const char *text, bool *ret);

/* A number or a percentage, or NAN. */
double input_read_number(const char *text);
