/* What a board will do as its files stand, found by planning it once for no chip. */
#pragma once

#include "daemon/engine/engine.h"

/* Reports zones and cues that ask for what their chips cannot do. Returns -EBADMSG if any does. */
MUST_USE int dry_run_check_board(const struct board *board, struct report *report);

/* An engine that shows the zones' defaults. Its bases are the zones that have an effect, in order.
 */
struct engine *dry_run_new(const struct board *board);

/* Whether the chips run the show of one of its bases, or why not. */
MUST_USE int dry_run_base(const struct playback *playback, struct problem *problem);

/* Whether they could run a show that fits alone, if it were played over those bases. */
MUST_USE int dry_run_layer(const struct engine *engine, const struct playback *playback,
                            struct problem *problem);

/* Whether one chip would run its part of a sleep or shutdown cue. */
MUST_USE int dry_run_standby(const struct board *board, const struct placed_effect *cue,
                             const struct playback *whole, size_t chip, struct problem *problem);
