#include "lib/audio/scale.h"

#include <math.h>

/* Loudness grows as power to the 0.3 (Stevens). It is cut off 40 dB below the reference. */
#define LOUDNESS_EXPONENT 0.3F
#define DARK_RATIO 1e-4F
#define DARK_LOUDNESS 0.0631F

/* Each block, a reference keeps this share of its distance in dB above the recent sound. */
#define REFERENCE_INERTIA 0.94F

/* Music thins out towards the treble. This tilts the bands by 1.5 dB an octave. */
#define TILT_PER_BAND 1.048F

/* A group's reference is at most 9 dB under that of the group below. Leakage falls faster. */
#define GROUP_STEP 0.125F
/* It is also at most 30 dB under the whole sound, so that hiss stays dark. */
#define GROUP_LEAST 1e-3F

float reference_follow(struct reference *reference, float fixed, float power, float least)
{
	if (fixed > 0)
		return fixed;

	float goal = MAX(recent_add(&reference->recent, power), least);

	if (reference->power > goal)
		goal *= powf(reference->power / goal, REFERENCE_INERTIA);
	return reference->power = goal;
}

float scale_level(float power, float reference)
{
	float ratio = power / reference;

	if (ratio <= DARK_RATIO)
		return 0;

	float value = (powf(ratio, LOUDNESS_EXPONENT) - DARK_LOUDNESS) / (1 - DARK_LOUDNESS);

	return CLAMP(value, 0.0F, 1.0F);
}

/*
 * No fixed tilt suits all music, so each group of bands has a reference of its own: the strongest
 * band from there up. Across a group, the reference slides to it from that of the group below.
 */
void scale_bands(struct band_references *references, float fixed, float whole,
                 const float powers[LEVELS_BAND_COUNT], float levels[LEVELS_BAND_COUNT])
{
	float tilted[LEVELS_BAND_COUNT], strongest[BAND_GROUPS], so_far = 0, below = 0;
	float tilt = powf(TILT_PER_BAND, LEVELS_BAND_COUNT / 2.0F);

	for (unsigned i = LEVELS_BAND_COUNT; i-- > 0;) {
		tilt /= TILT_PER_BAND;
		tilted[i] = powers[i] * tilt;
		strongest[i / GROUP_BANDS] = so_far = MAX(so_far, tilted[i]);
	}
	for (unsigned group = 0; group < BAND_GROUPS; group++) {
		float least = group == 0 ? least_for_part(whole)
		                         : MAX(below * GROUP_STEP, whole * GROUP_LEAST);
		float own = reference_follow(&references->groups[group], fixed, strongest[group],
		                             least);
		float reference = MAX(below, own), step = powf(own / reference, 1.0F / GROUP_BANDS);

		for (unsigned i = group * GROUP_BANDS; i < (group + 1) * GROUP_BANDS; i++) {
			reference *= step;
			levels[i] = scale_level(tilted[i], reference);
		}
		below = own;
	}
}
