/*
 * Keeps a fade monotonic while the current changes under it.
 *
 * Each current has its own steps of light. The nearest step of a new current may therefore lie
 * behind the last frame, or beyond the frame on which the fade will end. The guard keeps each
 * channel between those two.
 */
#pragma once

#include "protocol/chips/chip.h"

/* A channel's light in one frame: as the picture has it, and as the chip can show it. */
struct channel_light {
	float wanted, shown;
};

struct fade_guard {
	unsigned channels;
	bool has_goal; /* something fades on the chip */
	bool has_last; /* a frame has been drawn since that began */
	struct channel_light *last, *goal;

	/* A ring: what `last` was before each frame that is drawn ahead, and that frame's time. */
	struct channel_light *undo;
	usec_t undo_times[CHIP_QUEUED_FRAMES];
	size_t next_undo;
};

void fade_guard_init(struct fade_guard *guard, unsigned channels);
void fade_guard_clear(struct fade_guard *guard);

/* Sets the frame on which the fade ends. A `pwm` of NULL says that nothing fades. */
void fade_guard_set_goal(struct fade_guard *guard, const float *wanted,
                         const struct channel_gain *gains, const uint8_t *pwm);

/* Call before a frame is drawn ahead of its time, since a plan may discard that frame. */
void fade_guard_save(struct fade_guard *guard, usec_t time);

/* Forgets the frames that were drawn for times after `now`. */
void fade_guard_rewind(struct fade_guard *guard, usec_t now);

/* Corrects `pwm`, which holds the nearest steps, and notes the result as the last frame. */
void fade_guard_correct(struct fade_guard *guard, const float *wanted,
                        const struct channel_gain *gains, uint8_t *pwm);
