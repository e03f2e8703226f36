/* Finds the strokes of a kick drum as they happen. Pure. */
#pragma once

#include <stdbool.h>

#include "lib/audio/block.h"
#include "lib/audio/recent.h"

#define KICK_HISTORY 6

/* Starts zeroed. */
struct kick_detector {
	float filter[2][2];
	float history[KICK_HISTORY]; /* the bass power of earlier blocks, newest first */
	float last_power;
	struct recent rises, powers;
	unsigned deaf;   /* blocks until another kick may come */
	unsigned memory; /* blocks until a rise counts as coming out of silence */
	unsigned trial;  /* blocks left for such a rise to die away */
	float trial_summit;
};

/* Give it every block, its power, and whether the gate is open. Returns whether a kick fell. */
bool kick_detect(struct kick_detector *detector, const struct block *block, float power,
                 bool sound);
