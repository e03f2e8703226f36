/* A scene: everything that one chip should show. Plain data, copied by value between threads. */
#pragma once

#include <stdbool.h>

#include "lib/util/macros.h"

/* In every array here, element 0 is channel 1. */
#define CHIP_MAX_CHANNELS 72

#define CHIP_GROUP_SIZE 3 /* channels that share a breath */
#define CHIP_MAX_GROUPS 3
#define CHIP_FRAME_COUNT 8
#define CHIP_FRAME_CHANNELS 16
#define CHIP_FIRST_PIN 9 /* in a mask of GPIO pins, bit 0 is this channel */
#define CHIP_PIN_COUNT 8
#define CHIP_QUEUED_FRAMES 15 /* sets of current and PWM that may wait behind a scene */

enum chip_breath_mode {
	CHIP_BREATH_OFF,  /* the group shows its PWM values as they are */
	CHIP_BREATH_LOOP, /* delay, then rise, hold, fall and rest for ever */
	CHIP_BREATH_ONCE, /* delay, rise, hold, fall, then dark */
	CHIP_BREATH_HOLD, /* delay, rise, then lit */
};

/* The group's PWM values are the peak. A rise and fall of 0 make a blink. */
struct chip_breath {
	enum chip_breath_mode mode;
	usec_t delay[CHIP_GROUP_SIZE];
	usec_t rise, hold, fall;
	usec_t rest[CHIP_GROUP_SIZE];
};

enum chip_frames_mode {
	CHIP_FRAMES_OFF,
	CHIP_FRAMES_TIMED,   /* the eight frames in a loop, from the first */
	CHIP_FRAMES_LINE_IN, /* the first frame in silence, the last at full level */
};

/* While frames play, the scene's own PWM values do not show. */
struct chip_frames {
	enum chip_frames_mode mode;
	usec_t frame_time;
	uint8_t pwm[CHIP_FRAME_COUNT][CHIP_FRAME_CHANNELS];
};

/* The chip's current setting. Only the driver fills it and knows what it means. */
struct chip_current {
	uint8_t step;
	uint8_t scaling[CHIP_MAX_CHANNELS];
};

struct chip_scene {
	bool on; /* false: software shutdown, with nothing running. Pins keep working */
	struct chip_current current;
	uint8_t pwm[CHIP_MAX_CHANNELS];

	struct chip_breath breaths[CHIP_MAX_GROUPS];
	struct chip_frames frames;
	/*
	 * A new number starts the frames, or every breathing group, from the beginning. With the
	 * same number they run on, through changes of PWM and current and while other groups stop.
	 * New breathing times need a new number.
	 */
	uint32_t run;
	unsigned mark_channel; /* the channel whose breath V_BM follows, from 1; 0 for none */

	bool line_in;       /* the analogue input modulates the whole chip */
	uint8_t pin_levels; /* of the GPIO outputs */
};
