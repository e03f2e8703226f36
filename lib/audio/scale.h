/*
 * Turns power into levels. A power is shown against a reference: the power that reads as 1. A fixed
 * gain sets the reference. The automatic gain takes it from the loudest moment of the last few
 * seconds, so only ratios remain and the volume drops out. Each function is called once a block.
 */
#pragma once

#include "lib/audio/recent.h"
#include "protocol/feed/levels.h"

#define GROUP_BANDS 8
#define BAND_GROUPS (LEVELS_BAND_COUNT / GROUP_BANDS)

/* Starts zeroed. */
struct reference {
	struct recent recent;
	float power;
};

/* Starts zeroed. */
struct band_references {
	struct reference groups[BAND_GROUPS];
};

/* Gives `fixed`. If that is 0, follows `power` instead, and gives no less than `least`. */
float reference_follow(struct reference *reference, float fixed, float power, float least);

float scale_level(float power, float reference);

/* `whole` is the reference of the whole sound. */
void scale_bands(struct band_references *references, float fixed, float whole,
                 const float powers[LEVELS_BAND_COUNT], float levels[LEVELS_BAND_COUNT]);

/* The least reference for a part of the sound: 18 dB under the whole, or leakage would light it. */
static inline float least_for_part(float whole)
{
	return whole * 0.016F;
}
