/* Checks that running an effect on a chip would not disturb the other LEDs of its group. */
#pragma once

#include "lib/engine/render/playback.h"

/* What every LED of the board is doing. */
struct surroundings {
	const struct board *board;
	const struct color *picture;
	bool *moving; /* by LED */
};

/* Sets `moving` from the visible playbacks. */
void surroundings_update(struct surroundings *surroundings, const struct playback_list *visible,
                         usec_t now);

/* Returns -EOPNOTSUPP, with the reason, if the chips cannot run the playback there. */
MUST_USE int conflicts_check(const struct surroundings *surroundings,
                             const struct playback *playback, struct problem *problem);
