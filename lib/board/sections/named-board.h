/* [board]: a ready-made board, whose keys a [chip] takes over with `board = NAME`. */
#pragma once

#include "lib/board/builder.h"

struct address_set {
	bool has[UINT8_MAX + 1];
};

struct named_board {
	const char *name, *description;
	const struct chip_model *model; /* NULL if the chip's section is to give it */
	const struct props *keys;
	struct address_set addresses; /* the usual one, and those that jumpers give */
	double current_limit;         /* microamps; 0 for none */
};

struct named_boards {
	struct named_board *items;
	size_t count;
};

/* The shipped ones, then the user's own. */
const struct named_boards *board_named_boards(const struct board *board);

static inline bool named_board_has_address(const struct named_board *named, uint8_t address)
{
	return named->addresses.has[address];
}

/*
 * If a chip's keys name a board, adds those keys of the board that the chip lacks. For an unknown
 * board, or one that is given as the model, it reports that and returns false.
 */
MUST_USE bool named_board_fill_in(struct builder *builder, struct props *chip_keys);

/* Refuses a max-current that the chip's board, if it has one, cannot carry. */
void named_board_check_current(struct builder *builder, const struct section *section,
                               const struct board_chip *chip);
