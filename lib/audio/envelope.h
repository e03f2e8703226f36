/*
 * Makes a steady sound give a steady level. The notes of a chord beat against each other, so its
 * power swings from block to block, but it keeps coming back to about the same height. A level
 * therefore rises at once, rests on those crests, and falls only when the sound stays away.
 */
#pragma once

#include "lib/audio/block.h"
#include "lib/util/macros.h"
#include "protocol/feed/levels.h"

#define ENVELOPE_NEAR 0.85F /* of the level; the sound has come back if it reaches that */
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
};

/* Takes the level of the newest block, and gives the one to show. */
static inline float envelope_follow(struct envelope *envelope, float fresh)
{
	float level = envelope->level;

	if (++envelope->age == ENVELOPE_CREST_BLOCKS) {
		envelope->last_crest = envelope->crest;
		envelope->crest = 0;
		envelope->age = 0;
	}
	envelope->crest = MAX(envelope->crest, fresh);

	if (envelope->hold > 0) {
		float excess = level - MAX(envelope->crest, envelope->last_crest);

		envelope->hold =
			fresh >= ENVELOPE_NEAR * level ? ENVELOPE_HOLD_BLOCKS : envelope->hold - 1;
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
