/* [cue] */
#pragma once

#include "lib/board/board.h"

struct board_cues {
	struct placed_effect *items;
	size_t count;
};

static inline const struct board_cues *board_cues(const struct board *board)
{
	return document_list(&board->document, "cue")->data;
}

/* NULL, with the nearest name in the problem, if there is none. */
const struct placed_effect *board_find_cue(const struct board *board, const char *name,
                                           struct problem *problem);
