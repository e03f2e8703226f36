/* Finds the period and the phase of the beat in the onsets of the last seconds. Pure. */
#pragma once

#include "lib/audio/onsets.h"

/* Every time here is in ticks. */
#define TICKS_PER_SEC 100
#define TEMPO_HISTORY 1024
#define TEMPO_LAGS 416 /* over four of the longest periods */

struct grid {
	float period;
	float age; /* of its last beat, at the newest tick */
};

/* Starts zeroed. */
struct tempo {
	/* Rings that run from new to old. Each is stored twice over, so it reads in one piece. */
	float strengths[2 * TEMPO_HISTORY], accents[2 * TEMPO_HISTORY];
	unsigned newest;
	unsigned ticks;       /* that belong to this song, up to TEMPO_HISTORY */
	unsigned fresh_ticks; /* since the last estimate */
	float trend;          /* of the strength */

	/* The strength's autocorrelation: of the fresh ticks, and with a short and a long memory.
	 */
	float fresh[TEMPO_LAGS], recent[TEMPO_LAGS], lasting[TEMPO_LAGS];
	unsigned doubts; /* estimates in a row at which `recent` has contradicted the grid */

	struct grid grid;
	float clarity; /* how well the onsets repeat with the grid: 1 is exactly, 0 not at all */
};

/* Give it every tick. Returns whether it has estimated `grid` and `clarity` anew. */
bool tempo_add(struct tempo *tempo, struct onset onset);
