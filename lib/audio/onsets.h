/* How strongly something starts in the sound, from the power of the bands. Pure. */
#pragma once

#include <stdbool.h>

#include "protocol/feed/levels.h"

#define ONSET_REGISTERS 4
#define ONSET_MEMORY 3 /* blocks */

/* Both are 0 on average, and do not depend on the volume. */
struct onset {
	float strength; /* of any start: it shows the tempo */
	float accent;   /* of the starts that tend to fall on the beat: it shows the phase */
};

/* A feature over the last few seconds. */
struct spread {
	float mean, variance;
};

/* Starts zeroed. */
struct onsets {
	unsigned blocks;
	float earlier[ONSET_MEMORY][LEVELS_BAND_COUNT]; /* the loudness of the last blocks */
	float ringing[LEVELS_BAND_COUNT];               /* the peak loudness, falling slowly */
	struct spread attacks[ONSET_REGISTERS], notes[ONSET_REGISTERS], punch;
	struct spread upper_attack;                      /* of all registers but the bass */
	float loudness, power, deep_power, usual_attack; /* averages */
	unsigned calm_blocks;                            /* since the last clear attack */
};

/* Give it every block. */
struct onset onsets_add(struct onsets *onsets, const float bands[static LEVELS_BAND_COUNT]);

/* Whether attacks have stood out lately, which they do not in noise or in a held chord. */
bool onsets_are_lively(const struct onsets *onsets);
/* Whether the sound has gone on for a second or more, and is not lively. */
bool onsets_are_calm(const struct onsets *onsets);
/* Whether there has lately been sound below the pitch of a voice. */
bool onsets_are_deep(const struct onsets *onsets);
