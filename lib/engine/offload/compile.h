/* Compiles a playback for its chips, or says why it cannot. It changes no playback. */
#pragma once

#include "lib/engine/render/playback.h"

/* What one chip needs in order to run its share of one or more playbacks. It starts zeroed. */
struct compiled {
	void *program; /* the family's; NULL while the chip runs nothing */
	struct program_facts facts;
	usec_t lag; /* how long into each turn of the loop a restart is still invisible */

	size_t led_count; /* of the chip */
	bool *leds;       /* by LED of the chip: whether the program drives it */
	/* The colours of those LEDs: one picture for each stored frame, or the peak of a breath. */
	struct color *pictures;
};

void compiled_clear(struct compiled *compiled);

/* Adds a program to the others of the same chip. */
void compiled_merge(struct compiled *sum, const struct compiled *more,
                    const struct chip_offload *offload);

/* The chips that have visible LEDs of a playback. */
struct chip_list {
	size_t items[CONFIG_MAX_CHIPS];
	size_t count;
};

void offload_list_chips(const struct board *board, const struct playback *playback,
                        struct chip_list *chips);

/* Whether the playback moves, and so is worth offloading. A still one has nothing to hand over. */
bool offload_is_wanted(const struct playback *playback);

/*
 * Compiles the visible LEDs on one chip, or returns -EOPNOTSUPP with the reason. Steps begin at the
 * effect's time `origin`. Clear the result either way.
 */
MUST_USE int offload_compile(const struct board *board, const struct playback *playback,
                             size_t chip, usec_t origin, struct compiled *compiled,
                             struct problem *problem);

/* Whether the chips could run the playback if nothing else were showing. */
MUST_USE int offload_check_alone(const struct board *board, const struct playback *playback,
                                 struct problem *problem);

/* Returns -EOPNOTSUPP if chips lack what `line-in`, `offload = require` or `stays` asks of them. */
MUST_USE int offload_check_demands(const struct board *board, const struct playback *playback,
                                   struct problem *problem);
