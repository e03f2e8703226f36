/* What the sound is doing now. This is all that leaves the analysis: never samples. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Band i runs from LOW × (HIGH / LOW)^(i / COUNT) to where the next one starts. */
#define LEVELS_BAND_COUNT 64
#define LEVELS_LOW_HZ 40.0
#define LEVELS_HIGH_HZ 16000.0

/* Each is from 0 to 1, on a scale that suits the eye, and exactly 0 at rest. */
struct levels {
	float level, left, right;
	float peak_left, peak_right;
	float bass, mid, treble;
	float beat; /* 1 on a beat, then it decays */
	float bands[LEVELS_BAND_COUNT];
	uint32_t beats; /* counts them; it only grows, and wraps */
	bool sound;     /* above the noise gate */
};
