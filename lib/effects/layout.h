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
	struct axis along; /* in the direction; in a grid, the columns from the left */
	struct axis rows;  /* in a grid, from the bottom; otherwise one step */

	/* For a sequence: each step's own layout, and room to draw a step that fades out. */
	struct layout *steps;
	size_t step_count;
	struct color *spare;
};

/*
 * Without `points` the LEDs are a line that runs right, or up. With `want_grid`, points that
 * fill most of a rectangle are taken as columns and rows.
 */
void layout_init(struct layout *layout, const struct point *points, size_t count,
                 enum direction direction, bool want_grid);
void layout_clear(struct layout *layout);

/* 0 for the first slot and 1 for the last. */
static inline float axis_place(const struct axis *axis, size_t led)
{
	return axis->steps > 1 ? axis->slots[led] / (float)(axis->steps - 1) : 0;
}
