/* Describes one chip's share of a playback as plain data, for the chip's family to compile. */
#pragma once

#include "lib/engine/render/playback.h"

/* An animation, and what it takes to draw its pictures. It starts zeroed. */
struct description {
	struct animation animation;
	usec_t step_starts[OFFLOAD_MAX_PICTURES]; /* in the effect's time */
	usec_t lag; /* how long into each turn of the loop a restart is still invisible */

	bool *channels; /* the animation borrows these two */
	usec_t *delays;
};

/*
 * Describes the playback in the way that the chip's offload takes, or returns -EOPNOTSUPP with the
 * reason. Steps begin at the effect's time `origin`. Clear the description either way.
 */
MUST_USE int describe(const struct board *board, const struct playback *playback, size_t chip,
                      usec_t origin, struct description *description, struct problem *problem);
void description_clear(struct description *description);

/* Gives a pixel for each of the playback's LEDs: those of one step, or the peak of a breath. */
void description_draw(const struct description *description, const struct playback *playback,
                      size_t step, struct color *pixels);

/* The first edge between two steps of a loop, at or after the effect's time `from`. */
usec_t next_step_edge(const struct playback *playback, usec_t from);
