/* Compiles a show to a chip's own engine, or says why it cannot be. Nothing here changes a show. */
#pragma once

#include "daemon/engine/render/playback.h"

/* A chip's time may differ so much from the effect's. */
#define FIT_TOLERANCE 0.1

/* What one chip needs to run its share of a show. */
struct program {
	struct chip_breath breaths[CHIP_MAX_GROUPS];
	unsigned mark_channel;
	enum chip_frames_mode frames;
	usec_t frame_time;

	uint32_t channels; /* those that it drives; bit 0 is channel 1 */
	/* By LED of the chip. A breath has its peak in the first picture. */
	struct color pictures[CHIP_FRAME_COUNT][CHIP_FRAME_CHANNELS];

	double rate;      /* the effect's time for each unit of the chip's */
	usec_t loop_time; /* on the chip's clock, from one fresh start to the next; 0 if it has none
	                   */
	usec_t loop_lag;  /* how long after that a restart would go unseen */
};

/* Whether the show is of a kind that a chip might run. A still one has nothing to hand over. */
bool offload_is_wanted(const struct playback *playback);

/* Compiles the exposed LEDs on one chip. Frames start at the effect's time `origin`. */
MUST_USE int fit_chip(const struct board *board, const struct playback *playback, size_t chip,
                      usec_t origin, struct program *program, struct problem *problem);

/* Lists the chips that have exposed LEDs of the show, and returns how many. */
size_t fit_list_chips(const struct board *board, const struct playback *playback,
                      size_t chips[CONFIG_MAX_CHIPS]);

/* Whether the chips could run the show if nothing else were showing. */
MUST_USE int offload_check_alone(const struct board *board, const struct playback *playback, struct problem *problem);

/* Refuses, with -EOPNOTSUPP, line-in that cannot work and an `offload = require` that cannot be
 * met. */
MUST_USE int fit_check_demands(const struct board *board, const struct playback *playback,
                               struct problem *problem);

/* The first edge between two steps of a loop at or after the effect's time `from`. */
usec_t fit_next_step(const struct playback *playback, usec_t from);

/* For the two compilers. */
MUST_USE int fit_breath(const struct board *board, const struct playback *playback, size_t chip,
                        struct program *program, struct problem *problem);
MUST_USE int fit_frames(const struct board *board, const struct playback *playback, size_t chip,
                        usec_t origin, struct program *program, struct problem *problem);

/* Puts the exposed pixels that lie on the chip into one of the program's pictures. */
void program_set_picture(struct program *program, size_t frame, const struct board *board,
                         const struct playback *playback, size_t chip, const struct color *pixels);

static inline uint32_t led_channel_mask(const struct led *led)
{
	uint32_t mask = 0;

	for (unsigned part = 0; part < led->channel_count; part++)
		if (led->channels[part] <= CHIP_FRAME_CHANNELS)
			mask |= 1U << (led->channels[part] - 1);
	return mask;
}

static inline bool fit_is_near(usec_t wanted, usec_t chips)
{
	return (double)llabs(wanted - chips) <= (double)chips * FIT_TOLERANCE;
}
