/* What the sound is doing now. This is all that leaves the analysis: never samples. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Band i runs from LOW × (HIGH / LOW)^(i / COUNT) to where the next one starts. */
#define LEVELS_BAND_COUNT 64
#define LEVELS_LOW_HZ 40.0
#define LEVELS_HIGH_HZ 16000.0

/* No source reports a tempo outside these, in beats a minute. */
#define LEVELS_TEMPO_MIN 30
#define LEVELS_TEMPO_MAX 300

/* Each level is from 0 to 1, on a scale that suits the eye, and exactly 0 at rest. */
struct levels {
	float level, left, right;
	float peak_left, peak_right;
	float bass, mid, treble;
	float beat; /* 1 on a beat, then it decays */
	float bands[LEVELS_BAND_COUNT];
	float kick;            /* 1 at a leap in the bass, then it decays */
	uint32_t beats, kicks; /* count them; they only grow, and wrap */
	float tempo;           /* beats a minute; 0 while none is known, and each kick is a beat */
	float beat_phase;      /* the share of the beat that has passed, below 1; 0 with no tempo */
	bool sound;            /* above the noise gate */
};

/* The floats from `level` to `kick`, numbered in order, for code that treats them all alike. */
#define LEVELS_VALUE_COUNT (10 + LEVELS_BAND_COUNT)

float levels_get(const struct levels *levels, size_t index);
void levels_set(struct levels *levels, size_t index, float value);

/* Whether there is no sound and no tempo, and every value is 0. */
bool levels_at_rest(const struct levels *levels);

/* Where a value has sunk to, 20 ms after the sound left it. From 1 it reaches 0 in half a second.
 */
float levels_release(float value);
