/* A condition is the text of a `when` key, parsed. It never changes, and reads no clock. */
#pragma once

#include <stdio.h>

#include "lib/rules/input.h"
#include "lib/util/memory.h"

#define CONDITION_MAX_BYTES 1024
#define CONDITION_MAX_TERMS 128 /* names, comparisons and operators */
#define CONDITION_MAX_DEPTH 16  /* of parentheses and `not` */

enum term_kind {
	TERM_NAME,
	TERM_IS,
	TERM_IS_NOT,
	TERM_BELOW,
	TERM_AT_MOST,
	TERM_ABOVE,
	TERM_AT_LEAST,
	TERM_NOT,
	TERM_FOR,
	TERM_AND,
	TERM_OR,
};

struct term {
	enum term_kind kind;
	/* A name or a comparison: */
	size_t input;
	size_t other;                /* the input on the right, or NO_INPUT */
	struct input_value *literal; /* or the value on the right */
	size_t end;                  /* where the input's name ends in the text */
	size_t other_end;
	/* An operator: the indices of its operands. `not` and `for` have only the left one. */
	size_t left, right;
	usec_t time; /* of `for` */
};

struct condition {
	char *text;
	struct term *terms; /* each comes after its operands, so the last is the whole */
	size_t term_count;
	size_t *inputs; /* those that it uses, each once */
	size_t input_count;
};

/* What a term remembers between evaluations, for `for` and hysteresis. Starts zeroed. */
struct term_state {
	bool holds;
	bool is_timing; /* the operand of `for` has held from `since` on */
	usec_t since;
};

/* -EINVAL or -E2BIG, with the offending word in the problem. Only scenes allow events. */
MUST_USE int condition_parse(const char *text, const struct inputs *inputs, bool allow_events,
                             struct condition **ret, struct problem *problem);
void condition_free(struct condition *condition);
DEFINE_CLEANUP(struct condition *, condition_free)

bool condition_uses(const struct condition *condition, size_t input);

/*
 * Whether it holds now. `values` is by input, and `states` by term. `next` gets the time at which
 * a `for` comes true if no input changes before, or USEC_NEVER.
 */
bool condition_evaluate(const struct condition *condition, const struct inputs *inputs,
                        const struct input_value *values, struct term_state *states, usec_t now,
                        usec_t *next);

/* As of the last evaluation: whether some values of the sampled inputs could make it hold. */
bool condition_could_hold(const struct condition *condition, const struct inputs *inputs,
                          const struct term_state *states);

/* The text with each input's value after its name: "battery (12) < 15". The caller frees it. */
char *condition_explain(const struct condition *condition, const struct input_value *values);
