/* How an IS31FL3216 plays its frame memory. The pictures are the scene's stored_pwm. */
#pragma once

#include "protocol/chips/offload.h"

#define IS31FL3216_FRAMES 8

enum is31fl3216_play {
	IS31FL3216_STILL,   /* the scene's own PWM values show */
	IS31FL3216_TIMED,   /* the eight frames in a loop, from the first */
	IS31FL3216_LINE_IN, /* the first frame in silence, the last at full level */
};

struct is31fl3216_program {
	enum is31fl3216_play mode;
	unsigned delay_code; /* table 15 */
};

extern const struct chip_offload is31fl3216_offload;
