/*
 * A scene: everything that one chip should show.
 *
 * It is sized for its chip when it is made, so that filling and copying it never allocate. In every
 * array by channel, element 0 is channel 1.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

#define CHIP_QUEUED_FRAMES 15 /* frames that may wait for their time behind a scene */

/* How much a chip's scene holds. chip_scene_shape() gives it. */
struct scene_shape {
	size_t channels;
	size_t current_size, program_size; /* bytes */
	size_t stored_pictures;            /* that the chip's frame memory holds */
};

struct chip_scene {
	bool on;            /* false: software shutdown, with nothing running. Pins keep working */
	bool line_in;       /* the analogue input modulates the whole chip */
	uint8_t pin_levels; /* of the GPIO outputs */
	/*
	 * A new number starts the program from its beginning. With the same number it runs on,
	 * through changes of PWM and current. A program with new times needs a new number.
	 */
	uint32_t restart_count;

	struct scene_shape shape;
	/* These point into the scene. Only the chip's family knows what the first two mean. */
	void *program;       /* the animation that the chip runs by itself; all zero for none */
	void *current;       /* the current setting, as the driver's dim() fills it */
	uint8_t *pwm;        /* by channel */
	uint8_t *stored_pwm; /* the same for each picture in the frame memory, one after another */
	_Alignas(max_align_t) unsigned char data[];
};

/* Makes a scene that is off, black and without a program. Release it with free(). */
struct chip_scene *chip_scene_new(struct scene_shape shape);

/* Both must have the same shape. */
void chip_scene_copy(struct chip_scene *to, const struct chip_scene *from);
bool chip_scene_equal(const struct chip_scene *a, const struct chip_scene *b);

/*
 * A frame is the part of a scene that software animation changes: the current, the PWM values
 * and the load. It is these many bytes at scene->current.
 */
static inline size_t chip_frame_size(const struct chip_scene *scene)
{
	return scene->shape.current_size + scene->shape.channels + sizeof(float);
}

/* The most that the chip draws on average while it shows the scene, in microamps. */
float chip_scene_load(const struct chip_scene *scene);
void chip_scene_set_load(struct chip_scene *scene, float microamps);

static inline uint8_t *chip_stored_picture(const struct chip_scene *scene, size_t index)
{
	return scene->stored_pwm + index * scene->shape.channels;
}
