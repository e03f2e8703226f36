/* Predicts the beats of music, and falls back on the kicks while it cannot. Pure. */
#pragma once

#include "lib/audio/tempo.h"

/* Starts zeroed. Times are in ticks. */
struct tracker {
	struct onsets onsets;
	struct tempo tempo;

	struct onset tick; /* the one that is being filled */
	unsigned tick_frames;
	float silence; /* for how long the gate has been closed */

	bool locked;
	float since_beat, until_beat;
	float phase;
	float period; /* that of the grid, without its jitter */
};

/*
 * Give it every block: its length, the power of its bands, and its levels before their release. It
 * reads `sound` and `kick` from them, and sets `beat`, `beats`, `tempo` and `beat_phase`.
 */
void tracker_add(struct tracker *tracker, unsigned frames,
                 const float bands[static LEVELS_BAND_COUNT], struct levels *levels);
