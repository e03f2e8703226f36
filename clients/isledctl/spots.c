#include "clients/isledctl/spots.h"

#include <math.h>

#include "lib/util/macros.h"

/* From one LED to the next, in pixels. */
#define MAX_PITCH 9
#define MAX_ROW_PITCH 6

struct extent {
	bool any;
	double left, top, width, height;
	double nearest; /* between two LEDs that are not in the same place */
};

/* Neighbours on a diagonal still fit, and those on a ring may be a hair closer than a whole pitch.
 */
static int size_for(double pitch)
{
	return pitch >= 5.9 ? 4 : pitch >= 4.9 ? 3 : pitch >= 2.9 ? 2 : 1;
}

static struct extent measure(const struct spot *spots, size_t count)
{
	double left = INFINITY, top = INFINITY, right = -INFINITY, bottom = -INFINITY;
	double nearest = INFINITY;

	for (const struct spot *a = spots; a < spots + count; a++) {
		if (!a->has_position)
			continue;
		left = MIN(left, a->position_x);
		right = MAX(right, a->position_x);
		top = MIN(top, a->position_y);
		bottom = MAX(bottom, a->position_y);
		for (const struct spot *b = spots; b < a; b++) {
			double distance =
				hypot(a->position_x - b->position_x, a->position_y - b->position_y);

			if (b->has_position && distance > 0)
				nearest = MIN(nearest, distance);
		}
	}
	return (struct extent){ left <= right, left,         top,
		                right - left,  bottom - top, isinf(nearest) ? 1 : nearest };
}

/* Pixels for a unit of position. Whole steps keep a grid even. */
static double choose_scale(const struct extent *extent, int width, int height)
{
	double step = extent->nearest > 0.5 && extent->nearest < 2 ? 1 : extent->nearest;
	double scale = MAX_PITCH / extent->nearest;

	/* Half a pitch stays free on each side. */
	scale = MIN(scale, MAX(width - 1, 0) / (extent->width + extent->nearest));
	scale = MIN(scale, MAX(height - 1, 0) / (extent->height + extent->nearest));
	return scale * step >= 1 ? floor(scale * step) / step : scale;
}

/* Gives the height that the LEDs with a position take. */
static int place_by_position(struct spot *spots, size_t count, const struct extent *extent,
                             double scale, int width)
{
	double pitch = scale * extent->nearest;
	int size = size_for(pitch), margin = (int)MAX(pitch - size, 0) / 4 * 2; /* whole lines */
	int left = (width - (int)lround(extent->width * scale) - size) / 2;

	for (struct spot *spot = spots; spot < spots + count; spot++) {
		if (!spot->has_position)
			continue;
		spot->x = left + (int)lround((spot->position_x - extent->left) * scale);
		spot->y = margin + (int)lround((spot->position_y - extent->top) * scale);
		spot->size = size;
	}
	return (int)lround(extent->height * scale) + size + 2 * margin;
}

/* Gives the height that the other LEDs take. A row starts on a line of text, for its label. */
static int place_in_rows(struct spot *spots, size_t count, struct spot_area area, int pitch)
{
	int per_row = MAX((area.width - area.label_width) / pitch, 1),
	    row_pitch = pitch + pitch % 2;
	int row = -1, column = 0, longest = 0;
	const struct spot *previous = NULL;

	for (struct spot *spot = spots; spot < spots + count; spot++) {
		if (spot->has_position)
			continue;
		spot->opens_row = !previous || previous->chip != spot->chip;
		if (spot->opens_row || column == per_row) {
			row++;
			column = 0;
		}
		spot->x = area.label_width + column++ * pitch;
		spot->y = row * row_pitch + (pitch > 2 ? 2 : 0);
		spot->size = size_for(pitch);
		longest = MAX(longest, column);
		previous = spot;
	}
	for (struct spot *spot = spots; spot < spots + count; spot++)
		if (!spot->has_position)
			spot->x += MAX(area.width - area.label_width - longest * pitch, 0) / 2;
	return (row + 1) * row_pitch;
}

size_t spots_place(struct spot *spots, size_t count, struct spot_area area)
{
	struct extent extent = measure(spots, count);
	int rows_height = 0, board_height = 0;
	size_t hidden = 0;

	for (int pitch = MAX_ROW_PITCH; pitch >= 1; pitch--) {
		rows_height = place_in_rows(spots, count, area, pitch);
		if (!extent.any && rows_height <= area.height)
			break;
		if (!extent.any)
			continue;

		int height = MAX(area.height - rows_height, area.height / 3);
		double scale = choose_scale(&extent, area.width, height - height % 2);

		board_height = place_by_position(spots, count, &extent, scale, area.width);
		board_height += board_height % 2;
		if (board_height + rows_height <= area.height && scale * extent.nearest >= pitch)
			break;
	}

	int top = MAX(area.height - board_height - rows_height, 0) / 4 * 2;

	for (struct spot *spot = spots; spot < spots + count; spot++) {
		spot->y += top + (spot->has_position ? 0 : board_height);
		hidden += spot->x + spot->size > area.width || spot->y + spot->size > area.height;
	}
	return hidden;
}
