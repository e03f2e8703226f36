/*
 * Keeps a fade monotonic while the current changes under it.
 *
 * Each current has its own steps of light, so the nearest step of a new current may lie behind the
 * last frame, or beyond the one on which the fade will end. A channel is kept between those two.
 */
#pragma once

#include "protocol/chips/chip.h"

/* The light of each channel in one frame: as the picture has it, and as the chip can show it. */
struct waypoint {
	float wanted[CHIP_MAX_CHANNELS], shown[CHIP_MAX_CHANNELS];
};

struct course {
	bool is_set;   /* something fades on the chip */
	bool has_last; /* a frame has been drawn since then */
	struct waypoint last, goal;

	/* A ring: what `last` was before each frame that is drawn ahead, and that frame's time. */
	struct {
		usec_t time;
		struct waypoint last;
	} undo[CHIP_QUEUED_FRAMES];
	size_t next_undo;
};

void waypoint_set(struct waypoint *waypoint, unsigned channels, const float *wanted,
                  const struct chip_gain *gain, const uint8_t *pwm);

/* Call before a frame is drawn ahead of its time, since a plan may discard that frame. */
void course_save(struct course *course, usec_t time);

/* Forgets the frames that were drawn for times after `now`. */
void course_rewind(struct course *course, usec_t now);

/* Corrects `pwm`, which holds the nearest steps, and notes the result as the last frame. */
void course_keep(struct course *course, unsigned channels, const float *wanted,
                 const struct chip_gain *gain, uint8_t *pwm);
