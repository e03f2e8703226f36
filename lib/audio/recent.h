/* The largest value of the last three seconds, given one a block. Starts zeroed. */
#pragma once

#include "lib/audio/block.h"
#include "lib/util/macros.h"

#define RECENT_SLOTS 13
#define RECENT_SLOT_BLOCKS (BLOCKS_PER_SEC / 4)

struct recent {
	float slots[RECENT_SLOTS];
	unsigned position; /* in blocks */
};

static inline float recent_add(struct recent *recent, float value)
{
	float *slot = &recent->slots[recent->position / RECENT_SLOT_BLOCKS];

	*slot = recent->position % RECENT_SLOT_BLOCKS ? MAX(*slot, value) : value;
	recent->position = (recent->position + 1) % (RECENT_SLOTS * RECENT_SLOT_BLOCKS);
	for (unsigned i = 0; i < RECENT_SLOTS; i++)
		value = MAX(value, recent->slots[i]);
	return value;
}
