#include "lib/engine/render/beat-clock.h"

#include <math.h>

/* How much faster an effect runs for each beat that it lags. Below 2, so that it never stops. */
#define CATCH_UP 1.25

usec_t beat_clock_time(const struct beat_clock *clock, usec_t start, usec_t now)
{
	return now - start + (usec_t)((double)(now - clock->since) * clock->drift);
}

usec_t beat_clock_when(const struct beat_clock *clock, usec_t start, usec_t time)
{
	if (clock->drift == 0)
		return start + time;
	return clock->since +
	       (usec_t)ceil((double)(start + time - clock->since) / (1 + clock->drift)) + 1;
}

void beat_clock_follow(struct beat_clock *clock, usec_t *start, const struct effect *effect,
                       const struct levels *levels, usec_t now)
{
	bool has_tempo = effect->in_beats && levels->tempo > 0;
	bool shares_count = effect->in_beats && effect->sync && effect->repeat == 0;

	/* Levels that were seen before are old, and say nothing of the phase now. */
	if (has_tempo ? levels->beat_phase == clock->phase && clock->since > 0 : clock->since == 0)
		return;

	usec_t time = beat_clock_time(clock, *start, now);

	*start = shares_count ? 0 : now - time;
	*clock = (struct beat_clock){ 0 };
	if (!has_tempo)
		return;

	double music = (double)levels->beats + levels->beat_phase;
	double lag = music - (double)time / (double)EFFECT_BEAT;
	double rate = levels->tempo * (double)EFFECT_BEAT / (60.0 * (double)USEC_PER_SEC);

	if (shares_count)
		*start = now - time - llrint(round(lag) * (double)EFFECT_BEAT);
	*clock = (struct beat_clock){ now, rate * (1 + CATCH_UP * (lag - round(lag))) - 1,
		                      levels->beat_phase };
}
