/* Runs the clock of an effect in beats at the tempo of the music. */
#pragma once

#include "lib/effects/effect.h"

/* From `since` on, the effect gains `drift` seconds a second on the host. It starts zeroed. */
struct beat_clock {
	usec_t since;
	double drift;
	float phase; /* of the music, when the drift was set */
};

/* Convert between the host's clock and the time of an effect that began at `start`. */
usec_t beat_clock_time(const struct beat_clock *clock, usec_t start, usec_t now);
usec_t beat_clock_when(const struct beat_clock *clock, usec_t start, usec_t time);

/*
 * Sets the pace to the tempo, and a little faster or slower until the effect's beats fall on the
 * music's. It moves `start` so that the time does not jump, except to the count that `sync` shares.
 */
void beat_clock_follow(struct beat_clock *clock, usec_t *start, const struct effect *effect,
                       const struct levels *levels, usec_t now);
