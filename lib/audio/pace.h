/*
 * Times the reads of a recording. The server sends sound in pieces as small as any player asks for,
 * and each wakes a reader that waits. One that sleeps until a block has arrived is woken once.
 *
 * Nothing tells when that is, so the reader tries a little earlier each time, and a step later
 * whenever it has had to wait. That also follows the sound card's clock. No I/O, and no clock.
 */
#pragma once

#include <stdbool.h>

#include "lib/audio/block.h"
#include "lib/util/macros.h"

#define SLICE_TIME (USEC_PER_SEC / BLOCKS_PER_SEC / BLOCK_SLICES)
#define PACE_CREEP (SLICE_TIME / 200)
#define PACE_STEP USEC_PER_MSEC
/* More than the server keeps, so that after a stall the reader catches up without sleeping. */
#define PACE_MOST_BEHIND (200 * USEC_PER_MSEC)

/* When the next `slices` should be there, if the last read was due at `due`. */
static inline usec_t pace_next(usec_t due, bool had_to_wait, unsigned slices, usec_t now)
{
	due = MAX(due, now - PACE_MOST_BEHIND) + (had_to_wait ? PACE_STEP : 0);
	return due + slices * (SLICE_TIME - PACE_CREEP);
}
