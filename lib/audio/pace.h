/*
 * Times the reads of a recording. The server sends sound in pieces as small as any player asks for,
 * and each wakes a reader that waits. One that sleeps until a block has arrived is woken once. But
 * a timer costs more than a single wait, so sleeping pays only while the pieces are small.
 *
 * Twice a second a read is therefore a probe, made without sleeping. Its waits show the size of the
 * pieces, and its end shows when a block is complete. A probe that starts late finds its block
 * already there, so the mean of several decides. No I/O, and no clock.
 */
#pragma once

#include <stdbool.h>

#include "lib/audio/block.h"
#include "lib/util/macros.h"

#define SLICE_TIME (USEC_PER_SEC / BLOCKS_PER_SEC / BLOCK_SLICES)
#define PACE_READS (BLOCKS_PER_SEC / 2) /* between two probes */
#define PACE_LEAST_WAITS 2.5F
#define PACE_NEWEST_WEIGHT 0.25F        /* in the mean */
#define PACE_MARGIN (5 * USEC_PER_MSEC) /* a block may end early in a piece of this length */

/* Starts zeroed. */
struct pace {
	unsigned reads_left;
	float mean_waits;
	usec_t due; /* of the last read; 0 if the pieces are large */
};

static inline bool pace_wants_probe(const struct pace *pace, unsigned slices)
{
	return pace->reads_left == 0 && slices == BLOCK_SLICES;
}

static inline void pace_probed(struct pace *pace, long waits, usec_t now)
{
	pace->reads_left = PACE_READS;
	pace->mean_waits += PACE_NEWEST_WEIGHT * ((float)waits - pace->mean_waits);
	pace->due = pace->mean_waits >= PACE_LEAST_WAITS ? now + PACE_MARGIN : 0;
}

/* Until when to sleep before any other read, or 0 for not at all. */
static inline usec_t pace_next(struct pace *pace, unsigned slices)
{
	pace->reads_left -= pace->reads_left > 0;
	if (pace->due > 0)
		pace->due += slices * SLICE_TIME;
	return pace->due;
}
