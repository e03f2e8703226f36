/* Where each LED goes in a picture of square pixels. Pure. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct spot {
	/* Given. */
	bool has_position;
	double position_x, position_y;
	size_t chip;

	/* Found: a square of pixels. */
	int x, y, size;
	bool opens_row; /* the first of a chip's rows, which has its name to the left */
};

struct spot_area {
	int width, height;
	int label_width; /* kept free to the left of rows */
};

/*
 * Draws LEDs with a position to scale, and the others below in wrapped rows for each chip, all as
 * large as fits. Gives the number that fall outside the area even at their smallest.
 */
size_t spots_place(struct spot *spots, size_t count, struct spot_area area);
