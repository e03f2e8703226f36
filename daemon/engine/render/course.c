#include "daemon/engine/render/course.h"

#include <math.h>

/* In steps of PWM. Forgives the rounding of a float, so that the same step counts as the same. */
#define SLACK 1e-4F

void waypoint_set(struct waypoint *waypoint, unsigned channels, const float *wanted,
                  const struct chip_gain *gain, const uint8_t *pwm)
{
	for (unsigned i = 0; i < channels; i++) {
		waypoint->wanted[i] = wanted[i];
		waypoint->shown[i] = pwm[i] > 0 ? (float)pwm[i] / gain->codes[i] : 0;
	}
}

void course_save(struct course *course, usec_t time)
{
	if (!course->is_set)
		return;
	course->undo[course->next_undo].time = time;
	course->undo[course->next_undo].last = course->last;
	course->next_undo = (course->next_undo + 1) % CHIP_QUEUED_FRAMES;
}

void course_rewind(struct course *course, usec_t now)
{
	usec_t earliest = USEC_NEVER;

	for (size_t i = 0; i < CHIP_QUEUED_FRAMES; i++) {
		if (course->undo[i].time > now && course->undo[i].time < earliest) {
			earliest = course->undo[i].time;
			course->last = course->undo[i].last;
		}
		course->undo[i].time = 0;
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

/* If no step lies between the last frame and the goal, the goal wins, so that no error builds up.
 */
static uint8_t keep_channel(const struct course *course, unsigned channel, float wanted,
                            float codes, float code)
{
	float moved = wanted - course->last.wanted[channel];
	float remains = course->goal.wanted[channel] - wanted;
	float direction = moved != 0 ? moved : remains;
	float last = course->last.shown[channel] * codes;
	float goal = course->goal.shown[channel] * codes;

	if (direction > 0) {
		code = at_least(code, last);
		code = remains >= 0 ? at_most(code, goal) : code;
	} else if (direction < 0) {
		code = at_most(code, last);
		code = remains <= 0 ? at_least(code, goal) : code;
	}
	return (uint8_t)CLAMP(code, 0, UINT8_MAX);
}

void course_keep(struct course *course, unsigned channels, const float *wanted,
                 const struct chip_gain *gain, uint8_t *pwm)
{
	if (!course->is_set)
		return;
	for (unsigned i = 0; i < channels && course->has_last; i++)
		pwm[i] = keep_channel(course, i, wanted[i], gain->codes[i], pwm[i]);
	waypoint_set(&course->last, channels, wanted, gain, pwm);
	course->has_last = true;
}
