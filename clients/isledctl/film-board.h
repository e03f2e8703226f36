/* Films a board, by running the daemon's engine with no chips. Pure. */
#pragma once

#include "clients/isledctl/film.h"
#include "lib/board/board.h"

/* What happens to the board as the film begins, in this order. Each may be NULL. */
struct board_actions {
	const char *inputs; /* NAME=VALUE, split by commas */
	const char *scene;
	const char *effect, *target; /* a base */
	const char *cue;
	const struct props *keys; /* for the effect, or else the cue, or else the scene */
};

MUST_USE int film_board(const struct board *board, const struct board_actions *actions,
                        struct film_options options, struct bytes *ret, struct problem *problem);
