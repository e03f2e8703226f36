/* What a board will do as its files stand, found by running an engine that drives no chip. */
#pragma once

#include "daemon/engine/engine.h"

/* Reports zones and cues that ask for what their chips cannot do. Returns -EBADMSG if any does. */
MUST_USE int dry_run_check_board(const struct board *board, struct report *report);

/* An engine that shows the zones' defaults. Its bases are the zones with an effect, in order. */
struct engine *dry_run_new(const struct board *board);

/* Whether the chips run the playback of one of its bases, now or soon, or why not. */
MUST_USE int dry_run_base(const struct playback *playback, struct problem *problem);
