/*
 * What the IS31FL3216 and the IS31FL3731 share: eight frames of memory, which the chip plays for
 * the same time each. The pictures are the scene's stored_pwm.
 */
#pragma once

#include "protocol/chips/offload.h"

#define FRAME_COUNT 8

enum frame_mode {
	FRAMES_STILL,   /* the scene's own PWM values show */
	FRAMES_TIMED,   /* the frames in a loop, from the first */
	FRAMES_LINE_IN, /* the first frame in silence, the last at full level */
};

struct frame_program {
	enum frame_mode mode;
	unsigned time_code; /* as frame_memory.frame_time takes it */
	unsigned count;     /* of the frames that play */
};

/* What one chip's frame memory can do. */
struct frame_memory {
	unsigned time_codes;
	usec_t (*frame_time)(unsigned code); /* rises with the code, from 0 */
	bool plays_all;                      /* a loop cannot have fewer than eight frames */
};

/* The operations of a chip_offload, whose program is a frame_program. */
int frames_compile(const struct frame_memory *memory, const struct chip_model *model,
                   const struct animation_steps *steps, struct frame_program *program,
                   struct program_facts *facts, struct problem *problem);
void frames_merge(void *sum, const void *program);
bool frames_include(const void *sum, const void *program);

#define FRAMES_OFFLOAD(compile_function) \
	{ \
		.name = "frame memory", .takes = ANIMATION_STEPS, \
		.program_size = sizeof(struct frame_program), .stored_pictures = FRAME_COUNT, \
		.compile = (compile_function), .merge = frames_merge, .includes = frames_include, \
	}
