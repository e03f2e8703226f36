/* Runs the clock of an effect in beats at the tempo of the music. */
#pragma once

#include "lib/effects/effect.h"

/*
 * At `since` the effect was `gained` ahead of the host's clock, and from then on it gains `drift`
 * seconds a second. A zeroed clock is the host's.
 */
struct beat_clock {
	usec_t since, gained;
	double drift;
	float phase; /* of the music, when the drift was set */
};

/* What the engine hears, and the clock that all effects in beats with `sync` share. */
struct music {
	struct levels levels;
	struct beat_clock clock; /* for a start of 0 */
};

/* Convert between the host's clock and the time of an effect that began at `start`. */
usec_t beat_clock_time(const struct beat_clock *clock, usec_t start, usec_t now);
usec_t beat_clock_when(const struct beat_clock *clock, usec_t start, usec_t time);

/*
 * Sets the pace to the tempo, and a little faster or slower until the clock's beats fall on the
 * music's. Without a tempo, or with `levels` NULL, it is the host's pace. The time never jumps.
 */
void beat_clock_follow(struct beat_clock *clock, usec_t start, const struct levels *levels,
                       usec_t now);
