/* How the chips of a reloaded board continue those of the board before. */
#pragma once

#include "lib/board/board.h"

/* Indices into the old board's chips, or NO_CHIP. They differ when two chips swap addresses. */
struct chip_diff {
	size_t same_name;     /* with the same model and channels too; clients go by this */
	size_t same_hardware; /* the same part, which keeps its registers and its connection */
};

struct board_diff {
	const struct board *before, *after;
	struct chip_diff *chips; /* for each chip after */
};

/* Whether `chip` leads to the part that the chip of that index drove on the board before. */
typedef bool (*same_hardware_fn)(void *userdata, size_t before, const struct board_chip *chip);

/* At start there is no board before, so `before` and `is_same_hardware` are NULL. */
struct board_diff board_diff_make(const struct board *before, const struct board *after,
                                  same_hardware_fn is_same_hardware, void *userdata);
void board_diff_clear(struct board_diff *diff);
