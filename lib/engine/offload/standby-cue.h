/* Makes the playbacks of a cue that must show without the daemon: in sleep, or after an exit. */
#pragma once

#include "lib/engine/render/playback.h"

/*
 * Returns playbacks that are still or that the chips can run. The caller owns the list and the
 * playbacks. It is empty if `cue` is NULL.
 */
struct playback_list standby_cue_playbacks(const struct board *board,
                                           const struct placed_effect *cue);

/* Makes a playback of the cue's LEDs on one chip, or says why that chip cannot run it. */
MUST_USE int standby_cue_part(const struct board *board, const struct placed_effect *cue,
                              const struct playback *whole, size_t chip, struct playback **ret,
                              struct problem *problem);
