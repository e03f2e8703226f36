#include "lib/engine/render/fade-guard.h"

#include <math.h>
#include <string.h>

#include "lib/util/memory.h"

/* In PWM steps. Absorbs float rounding, so that two equal steps compare as equal. */
#define SLACK 1e-4F

void fade_guard_init(struct fade_guard *guard, unsigned channels)
{
	*guard = (struct fade_guard){
		.channels = channels,
		.last = NEW(struct channel_light, channels),
		.goal = NEW(struct channel_light, channels),
	};
}

void fade_guard_clear(struct fade_guard *guard)
{
	free(guard->last);
	free(guard->goal);
	free(guard->undo);
}

static void record(struct channel_light *frame, unsigned channels, const float *wanted,
                   const struct channel_gain *gains, const uint8_t *pwm)
{
	for (unsigned i = 0; i < channels; i++)
		frame[i] =
			(struct channel_light){ wanted[i],
			                        pwm[i] > 0 ? (float)pwm[i] / gains[i].codes : 0 };
}

void fade_guard_set_goal(struct fade_guard *guard, const float *wanted,
                         const struct channel_gain *gains, const uint8_t *pwm)
{
	guard->has_goal = pwm != NULL;
	guard->has_last &= guard->has_goal;
	if (!pwm)
		return;
	record(guard->goal, guard->channels, wanted, gains, pwm);
	/* The ring is large, and many chips never fade. */
	if (!guard->undo)
		guard->undo = NEW(struct channel_light, guard->channels * CHIP_QUEUED_FRAMES);
}

void fade_guard_save(struct fade_guard *guard, usec_t time)
{
	if (!guard->has_goal)
		return;
	guard->undo_times[guard->next_undo] = time;
	memcpy(&guard->undo[guard->next_undo * guard->channels], guard->last,
	       guard->channels * sizeof(*guard->last));
	guard->next_undo = (guard->next_undo + 1) % CHIP_QUEUED_FRAMES;
}

void fade_guard_rewind(struct fade_guard *guard, usec_t now)
{
	usec_t earliest = USEC_NEVER;

	for (size_t i = 0; i < CHIP_QUEUED_FRAMES; i++) {
		if (guard->undo_times[i] > now && guard->undo_times[i] < earliest) {
			earliest = guard->undo_times[i];
			memcpy(guard->last, &guard->undo[i * guard->channels],
			       guard->channels * sizeof(*guard->last));
		}
		guard->undo_times[i] = 0;
	}
}

static float at_least(float code, float bound)
{
	return fmaxf(code, ceilf(bound - SLACK));
}

static float at_most(float code, float bound)
{
	return fminf(code, floorf(bound + SLACK));
}

/* If no step lies between the last frame and the goal, the goal wins, so no error builds up. */
static uint8_t correct_channel(struct channel_light last, struct channel_light goal, float wanted,
                               float codes, float code)
{
	float moved = wanted - last.wanted, remains = goal.wanted - wanted;
	float direction = moved != 0 ? moved : remains;

	if (direction > 0) {
		code = at_least(code, last.shown * codes);
		code = remains >= 0 ? at_most(code, goal.shown * codes) : code;
	} else if (direction < 0) {
		code = at_most(code, last.shown * codes);
		code = remains <= 0 ? at_least(code, goal.shown * codes) : code;
	}
	return (uint8_t)CLAMP(code, 0, UINT8_MAX);
}

void fade_guard_correct(struct fade_guard *guard, const float *wanted,
                        const struct channel_gain *gains, uint8_t *pwm)
{
	if (!guard->has_goal)
		return;
	for (unsigned i = 0; i < guard->channels && guard->has_last; i++)
		pwm[i] = correct_channel(guard->last[i], guard->goal[i], wanted[i], gains[i].codes,
		                         pwm[i]);
	record(guard->last, guard->channels, wanted, gains, pwm);
	guard->has_last = true;
}
