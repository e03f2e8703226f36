/* The place of each LED of a target along an effect's direction. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum direction {
	DIRECTION_FORWARD,
	DIRECTION_BACKWARD,
	DIRECTION_LEFT,
	DIRECTION_RIGHT,
	DIRECTION_UP,
	DIRECTION_DOWN,
	DIRECTION_IN,
	DIRECTION_OUT,
	DIRECTION_CLOCKWISE,
	DIRECTION_ANTICLOCKWISE,
};

/* What a type makes of a grid: of points that fill most of a rectangle. */
enum layout_kind {
	LAYOUT_PATH,  /* nothing special */
	LAYOUT_FIELD, /* forward is right, and backward is left */
	LAYOUT_GRID, /* columns from the left and rows from the bottom; anything else has one row */
};

/* y grows downwards, as on a screen. */
struct point {
	float x, y;
};

/* A slot is an LED's place on the axis, and may be fractional. LEDs side by side share one. */
struct axis {
	float *slots;   /* for each LED, from 0 to steps - 1 */
	unsigned steps; /* how many different slots there are */
};

struct layout {
	size_t count;
	struct axis along;  /* in the direction */
	struct axis across; /* the lanes that run side by side in that direction */

	/* For a sequence: each step's own layout, and room to draw a step that fades out. */
	struct layout *steps;
	size_t step_count;
	struct color *spare;
};

/* Without `points` the LEDs are one lane that runs right, or up, or clockwise. */
void layout_init(struct layout *layout, const struct point *points, size_t count,
                 enum direction direction, enum layout_kind kind);
void layout_clear(struct layout *layout);

/* 0 for the first slot and 1 for the last. */
static inline float axis_place(const struct axis *axis, size_t led)
{
	return axis->steps > 1 ? axis->slots[led] / (float)(axis->steps - 1) : 0;
}
