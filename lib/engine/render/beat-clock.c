#include "lib/engine/render/beat-clock.h"

#include <math.h>

/* How much faster an effect runs for each beat that it lags. Below 2, so that it never stops. */
#define CATCH_UP 1.25

usec_t beat_clock_time(const struct beat_clock *clock, usec_t start, usec_t now)
{
	return now - start + clock->gained + llrint((double)(now - clock->since) * clock->drift);
}

usec_t beat_clock_when(const struct beat_clock *clock, usec_t start, usec_t time)
{
	usec_t without_drift = start + time - clock->gained;

	if (clock->drift == 0)
		return without_drift;
	return clock->since +
	       (usec_t)ceil((double)(without_drift - clock->since) / (1 + clock->drift)) + 1;
}

void beat_clock_follow(struct beat_clock *clock, usec_t start, const struct levels *levels,
                       usec_t now)
{
	bool has_tempo = levels && levels->tempo > 0;

	/* Levels that were seen before are old, and say nothing of the phase now. */
	if (has_tempo && clock->drift != 0 && levels->beat_phase == clock->phase)
		return;

	usec_t time = beat_clock_time(clock, start, now);

	*clock = (struct beat_clock){ .since = now, .gained = time - (now - start) };
	if (!has_tempo)
		return;

	double lag = remainder(levels->beat_phase - (double)time / (double)EFFECT_BEAT, 1);
	double rate = levels->tempo * (double)EFFECT_BEAT / (60.0 * (double)USEC_PER_SEC);

	clock->drift = rate * (1 + CATCH_UP * lag) - 1;
	clock->phase = levels->beat_phase;
}
