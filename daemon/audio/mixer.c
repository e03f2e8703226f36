#include "daemon/audio/mixer.h"

/* A leader that sends nothing for this long is faded out. Some sinks deliver in shorter bursts. */
#define PATIENCE (250 * USEC_PER_MSEC)
#define FADE_STEP (20 * USEC_PER_MSEC)

/* A full queue overwrites its last entry, so that the final levels of a sound are never lost. */
static void enqueue_newest(struct mixer *mixer, usec_t time)
{
	if (mixer->count == 0)
		mixer->first = 0;
	if (mixer->count < MIXER_QUEUE_SIZE)
		mixer->count++;
	mixer->queue[(mixer->first + mixer->count - 1) % MIXER_QUEUE_SIZE] =
		(struct mixer_entry){ time, mixer->newest };
}

void mixer_offer(struct mixer *mixer, const void *source, const struct levels *levels, usec_t now)
{
	bool leads = source == mixer->leader, resting = levels_at_rest(levels);

	if (!leads && (resting || (mixer->leader && levels->level <= mixer->newest.level)))
		return;

	bool beat = leads ? levels->beats != mixer->leader_beats : levels->beat >= 1;
	bool kick = leads ? levels->kicks != mixer->leader_kicks : levels->kick >= 1;
	uint32_t beats = mixer->newest.beats + beat, kicks = mixer->newest.kicks + kick;

	mixer->leader = resting ? NULL : source;
	mixer->leader_beats = levels->beats;
	mixer->leader_kicks = levels->kicks;
	mixer->newest = *levels;
	mixer->newest.beats = beats;
	mixer->newest.kicks = kicks;
	mixer->fade_time = now + PATIENCE;
	enqueue_newest(mixer, now);
}

void mixer_withdraw(struct mixer *mixer, const void *source, usec_t now)
{
	if (source != mixer->leader)
		return;
	mixer->leader = NULL;
	mixer->fade_time = now;
}

void mixer_silence(struct mixer *mixer, usec_t now)
{
	if (mixer->count == 0 && levels_at_rest(&mixer->newest))
		return;
	mixer->leader = NULL;
	mixer->newest =
		(struct levels){ .beats = mixer->newest.beats, .kicks = mixer->newest.kicks };
	mixer->count = 0;
	enqueue_newest(mixer, now - mixer->delay);
}

static void fade(struct mixer *mixer, usec_t now)
{
	mixer->leader = NULL;
	mixer->newest.sound = false;
	mixer->newest.tempo = mixer->newest.beat_phase = 0;
	for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
		levels_set(&mixer->newest, i, levels_release(levels_get(&mixer->newest, i)));
	mixer->fade_time += FADE_STEP;
	enqueue_newest(mixer, now);
}

bool mixer_take(struct mixer *mixer, usec_t now, struct levels *ret)
{
	bool taken = false;

	while (now >= mixer->fade_time && !levels_at_rest(&mixer->newest))
		fade(mixer, now);
	while (mixer->count > 0 && mixer->queue[mixer->first].time + mixer->delay <= now) {
		*ret = mixer->queue[mixer->first].levels;
		mixer->first = (mixer->first + 1) % MIXER_QUEUE_SIZE;
		mixer->count--;
		taken = true;
	}
	return taken;
}

usec_t mixer_next(const struct mixer *mixer)
{
	usec_t next = levels_at_rest(&mixer->newest) ? USEC_NEVER : mixer->fade_time;

	return mixer->count > 0 ? MIN(next, mixer->queue[mixer->first].time + mixer->delay) : next;
}
