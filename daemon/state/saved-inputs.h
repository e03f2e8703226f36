/* The values of inputs with `save = yes`. They are kept by name, even for inputs that have left. */
#pragma once

#include "lib/engine/rules/rules.h"

/* Starts zeroed. */
struct saved_inputs {
	struct saved_input *items;
	size_t count;
	struct names names;
	bool has_news; /* a file has been read since saved_inputs_apply() */
};

void saved_inputs_clear(struct saved_inputs *saved);

/* Takes the values of the board's inputs from the rules. */
void saved_inputs_capture(struct saved_inputs *saved, const struct board *board,
                          const struct rules *rules);

/* Gives the values to those inputs that have none set: after a restart, and after a reload. */
void saved_inputs_apply(struct saved_inputs *saved, const struct board *board, struct rules *rules);
