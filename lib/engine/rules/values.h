/* The present value of each input, and the limit on how fast a source may change it. */
#pragma once

#include "lib/board/board.h"

/* What a source has said: a text, or else a reason. */
struct reading {
	char *text, *reason;
	bool is_first;
};

struct value_status {
	bool is_set;  /* it is not just the default */
	char *reason; /* why its source gives no value, or NULL */

	usec_t paid_until; /* each change adds an interval; a burst runs ahead of the clock */
	bool is_held;      /* `held` came too fast, and waits */
	struct reading held;
};

/* Starts zeroed, but for the callback. */
struct values {
	const struct board *board;
	const struct inputs *inputs;
	struct input_value *items;
	struct value_status *statuses;
	size_t held_count;

	/* The value or its reason differs. `is_new` says that the value does. */
	void (*changed)(void *userdata, size_t input, bool is_new, bool is_first);
	void *userdata;
};

/* An input keeps its value if its source is the same, and it can still have that value. */
void values_set_board(struct values *values, const struct board *board);
void values_clear(struct values *values);

void values_set(struct values *values, size_t input, const struct input_value *value);
void values_reset(struct values *values, size_t input);

/* A text that the input cannot have counts as none. A flood is thinned, but its last arrives. */
void values_report(struct values *values, size_t input, const char *text, const char *reason,
                   bool is_first, usec_t now);

/* Takes the readings that have waited long enough, and returns when the next one has. */
usec_t values_release(struct values *values, usec_t now);
