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

#define NO_CUE SIZE_MAX

/* The place of a cue in board_cues(), or NO_CUE. */
static inline size_t board_cue_index(const struct board *board, const char *name)
{
	const struct name *found = names_find(&document_list(&board->document, "cue")->names, name);

	return found ? found->index : NO_CUE;
}

/* NULL, with the nearest name in the problem, if there is none. */
const struct placed_effect *board_find_cue(const struct board *board, const char *name,
                                           struct problem *problem);
