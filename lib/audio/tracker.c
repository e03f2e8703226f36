/*
 * The onsets go to the tempo estimate on an even clock, whatever the length of the blocks. While
 * its grid is clear, the tracker is locked: it counts down to the grid's next beat, and so shows a
 * beat without waiting to hear it.
 */
#include "lib/audio/tracker.h"

#include <math.h>
#include <string.h>

#include "lib/audio/block.h"
#include "lib/util/macros.h"

#define TICK_FRAMES ((unsigned)(SAMPLE_RATE / TICKS_PER_SEC))
#define BLOCK_TICKS ((float)TICKS_PER_SEC / BLOCKS_PER_SEC)
/* From the start of a stroke to the middle of its onset, and on to the light. */
#define DELAY_TICKS 4.3F

#define FIRST_STROKE_TICKS 15
#define FIRST_LOCK_TICKS 250
#define SETTLED_TICKS 800.0F
#define END_OF_SONG_TICKS 90 /* behind a closed gate */

/* Speech and noise have a clarity of about 0.06, and most music over 0.3. */
#define LOCK_CLARITY 0.18F
#define UNLOCK_CLARITY 0.1F

/* These are shares of the period. */
#define SHORTEST_BEAT 0.6F
#define LATEST_BEAT 0.125F
#define JITTER 0.04F

#define JITTER_ESTIMATES 8

static bool has_clear_grid(const struct tracker *tracker)
{
	const struct tempo *tempo = &tracker->tempo;
	/* The less has been heard, the more easily chance looks like a rhythm. */
	float caution = sqrtf(MAX(SETTLED_TICKS / (float)tempo->ticks, 1.0F));

	return tempo->ticks >= FIRST_LOCK_TICKS && tracker->silence < tempo->grid.period &&
	       onsets_are_lively(&tracker->onsets) &&
	       tempo->clarity > caution * (tracker->locked ? UNLOCK_CLARITY : LOCK_CLARITY);
}

/* Aims at the next beat of a new grid. `elapsed` has passed since the grid's newest tick. */
static void aim(struct tracker *tracker, float elapsed)
{
	float period = tracker->tempo.grid.period, change = period - tracker->period;
	float passed = fmodf(tracker->tempo.grid.age + DELAY_TICKS + elapsed, period);
	float until = period - passed, shortest = SHORTEST_BEAT * period;

	/* A small correction must neither skip a beat that was about to fall nor repeat one. */
	if (tracker->locked && passed < LATEST_BEAT * period && tracker->since_beat > shortest)
		until = 0;
	else if (tracker->since_beat + until < shortest)
		until += period;
	tracker->until_beat = until;
	if (!tracker->locked)
		tracker->phase = CLAMP(1 - until / period, 0.0F, 1 - LATEST_BEAT);
	if (tracker->locked && fabsf(change) < JITTER * period)
		change /= JITTER_ESTIMATES;
	tracker->period += change;
}

static void end_tick(struct tracker *tracker, float elapsed)
{
	if (tempo_add(&tracker->tempo, tracker->tick)) {
		bool clear = has_clear_grid(tracker);

		if (clear)
			aim(tracker, elapsed);
		tracker->locked = clear;
	}
	tracker->tick = (struct onset){ 0 };
	tracker->tick_frames = 0;
}

/* Spreads the onset of a block evenly over the ticks that it covers. */
static void hear_onset(struct tracker *tracker, struct onset onset, unsigned frames)
{
	for (unsigned left = frames; left > 0;) {
		unsigned taken = MIN(left, TICK_FRAMES - tracker->tick_frames);
		float share = (float)taken / (float)frames;

		tracker->tick.strength += share * onset.strength;
		tracker->tick.accent += share * onset.accent;
		tracker->tick_frames += taken;
		left -= taken;
		if (tracker->tick_frames == TICK_FRAMES)
			end_tick(tracker, (float)left / (float)TICK_FRAMES);
	}
}

/* The phase is paced to reach 1 as the beat falls, so a new aim never turns it back. */
static void pass_time(struct tracker *tracker, float ticks)
{
	tracker->since_beat += ticks;
	if (!tracker->locked)
		return;
	tracker->phase += (1 - tracker->phase) * ticks / MAX(tracker->until_beat, 1.1F * ticks);
	tracker->until_beat -= ticks;
}

/*
 * A voice and a rumble leap in the bass too. But a voice is not deep, and a rumble is not lively.
 * A stroke out of silence is trusted, since there is nothing yet to judge it by.
 */
static bool hears_drums(const struct tracker *tracker)
{
	return tracker->tempo.ticks < FIRST_STROKE_TICKS ||
	       (onsets_are_deep(&tracker->onsets) && onsets_are_lively(&tracker->onsets));
}

/* A predicted beat goes to the nearest end of a block. */
static bool beat_falls(const struct tracker *tracker, bool kick)
{
	if (tracker->locked)
		return tracker->until_beat < BLOCK_TICKS / 2;
	return kick && hears_drums(tracker);
}

void tracker_add(struct tracker *tracker, unsigned frames,
                 const float bands[static LEVELS_BAND_COUNT], struct levels *levels)
{
	float ticks = (float)frames / (float)TICK_FRAMES;

	if (!levels->sound && tracker->onsets.blocks == 0)
		return;
	tracker->silence = levels->sound ? 0 : tracker->silence + ticks;
	if (tracker->silence > END_OF_SONG_TICKS) {
		memset(tracker, 0, sizeof(*tracker));
		return;
	}
	pass_time(tracker, ticks);
	hear_onset(tracker, onsets_add(&tracker->onsets, bands), frames);

	if (beat_falls(tracker, levels->kick >= 1)) {
		levels->beat = 1;
		levels->beats++;
		tracker->since_beat = tracker->phase = 0;
		tracker->until_beat += tracker->tempo.grid.period;
	}
	if (tracker->locked) {
		levels->tempo = 60 * TICKS_PER_SEC / tracker->period;
		levels->beat_phase = tracker->phase;
	}
}
