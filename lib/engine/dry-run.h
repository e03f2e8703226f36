/* Predicts what a board's configuration will do, by running an engine that drives no chip. */
#pragma once

#include "lib/engine/engine.h"

/* Reports zones and cues that ask for what their chips cannot do. Returns -EBADMSG if any does. */
MUST_USE int dry_run_check_board(const struct board *board, struct report *report);

/* An engine that shows the zones' defaults. Its bases are the zones with an effect, in order. */
struct engine *dry_run_new(const struct board *board);

/* Returns 0 if the chips run a base's playback, now or soon; else -EOPNOTSUPP with the reason. */
MUST_USE int dry_run_base(const struct playback *playback, struct problem *problem);
