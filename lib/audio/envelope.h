/*
 * Makes a steady sound give a steady level. The notes of a chord beat against each other, so its
 * power swings from block to block, but it keeps coming back to about the same height. A level
 * therefore rises at once, rests on those crests, and falls only when the sound stays away.
 *
 * Low chords and rumble swing as widely as music does. What tells them apart is that they are calm:
 * nothing in them is struck. So a calm sound may swing further before its level falls.
 */
#pragma once

#include "lib/audio/block.h"
#include "lib/util/macros.h"
#include "protocol/feed/levels.h"

/* Shares of the level: the sound has come back if it reaches that. */
#define ENVELOPE_NEAR 0.85F
#define ENVELOPE_NEAR_CALM 0.5F
#define ENVELOPE_HOLD_BLOCKS (BLOCKS_PER_SEC / 10)
#define ENVELOPE_CREST_BLOCKS (BLOCKS_PER_SEC / 2)
#define ENVELOPE_SETTLE 0.1F /* of the way down to lower crests, each block */

/* Starts zeroed. */
struct envelope {
	float level;
	unsigned hold;    /* blocks until the level falls, or 0 while it does */
	float crest;      /* the highest of the last `age` blocks */
	float last_crest; /* of the half second before those */
	unsigned age;
	float mean;
};

/* Takes the level of the newest block, and gives the one to show. */
static inline float envelope_follow(struct envelope *envelope, float fresh, bool calm)
{
	float level = envelope->level, near = calm ? ENVELOPE_NEAR_CALM : ENVELOPE_NEAR;

	if (++envelope->age == ENVELOPE_CREST_BLOCKS) {
		envelope->last_crest = envelope->crest;
		envelope->crest = 0;
		envelope->age = 0;
	}
	envelope->crest = MAX(envelope->crest, fresh);
	envelope->mean =
		fresh > 0 ? envelope->mean + ENVELOPE_SETTLE * (fresh - envelope->mean) : 0;

	if (envelope->hold > 0) {
		float crest = MAX(envelope->crest, envelope->last_crest);
		/* Crests differ by chance, and the more so the higher they stand over the mean. */
		float excess = level - crest - (calm ? MAX(crest - envelope->mean, 0.0F) : 0);

		envelope->hold = fresh >= near * level ? ENVELOPE_HOLD_BLOCKS : envelope->hold - 1;
		level -= ENVELOPE_SETTLE * MAX(excess, 0.0F);
	} else {
		level = levels_release(level);
	}
	if (fresh >= level) {
		envelope->hold = ENVELOPE_HOLD_BLOCKS;
		level = fresh;
	}
	return envelope->level = level;
}
