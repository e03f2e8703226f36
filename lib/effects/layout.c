#include "lib/effects/layout.h"

#include <math.h>

#include "lib/util/memory.h"

/* Positions closer than this share of the target's size get the same slot. */
#define SAME_SLOT 1e-3F

struct bounds {
	struct point centre;
	float size, thickness;
};

static struct bounds find_bounds(const struct point *points, size_t count)
{
	struct point low = points[0], high = points[0];

	for (size_t i = 1; i < count; i++) {
		low = (struct point){ MIN(low.x, points[i].x), MIN(low.y, points[i].y) };
		high = (struct point){ MAX(high.x, points[i].x), MAX(high.y, points[i].y) };
	}
	return (struct bounds){ { (low.x + high.x) / 2, (low.y + high.y) / 2 },
		                MAX(high.x - low.x, high.y - low.y),
		                MIN(high.x - low.x, high.y - low.y) };
}

/* The way from the top, along a circle as wide as the target. */
static float arc_to(struct point point, struct bounds bounds)
{
	float angle = atan2f(point.x - bounds.centre.x, bounds.centre.y - point.y);

	return (angle < -SAME_SLOT ? angle + 2 * (float)M_PI : angle) * bounds.size / 2;
}

static float distance_along(enum direction direction, size_t index, struct point point,
                            struct bounds bounds)
{
	if (direction >= DIRECTION_CLOCKWISE)
		return arc_to(point, bounds) * (direction == DIRECTION_CLOCKWISE ? 1.0F : -1.0F);

	float radius = hypotf(point.x - bounds.centre.x, point.y - bounds.centre.y);
	const float distances[] = {
		[DIRECTION_FORWARD] = (float)index, [DIRECTION_BACKWARD] = -(float)index,
		[DIRECTION_LEFT] = -point.x,        [DIRECTION_RIGHT] = point.x,
		[DIRECTION_UP] = -point.y,          [DIRECTION_DOWN] = point.y,
		[DIRECTION_IN] = -radius,           [DIRECTION_OUT] = radius,
	};

	return distances[direction];
}

static int compare_floats(const void *a, const void *b)
{
	float first = *(const float *)a, second = *(const float *)b;

	return (first > second) - (first < second);
}

static struct axis make_axis(const struct point *points, size_t count, enum direction direction,
                             float tolerance)
{
	struct axis axis = { .slots = NEW(float, count), .steps = 1 };
	struct bounds bounds = find_bounds(points, count);

	for (size_t i = 0; i < count; i++)
		axis.slots[i] = distance_along(direction, i, points[i], bounds);

	CLEANUP(free) float *sorted = xmemdup(axis.slots, count * sizeof(float));

	qsort(sorted, count, sizeof(float), compare_floats);
	for (size_t i = 1; i < count; i++)
		axis.steps += sorted[i] - sorted[i - 1] > tolerance;

	double scale = axis.steps > 1 ? (axis.steps - 1.0) / (sorted[count - 1] - sorted[0]) : 0;

	for (size_t i = 0; i < count; i++)
		axis.slots[i] = (float)((axis.slots[i] - sorted[0]) * scale);
	return axis;
}

/* Returns whether the LEDs fill two thirds of their columns and rows, which a ring does not. */
static bool find_grid(struct layout *layout, const struct point *points, float tolerance)
{
	layout->along = make_axis(points, layout->count, DIRECTION_RIGHT, tolerance);
	layout->across = make_axis(points, layout->count, DIRECTION_UP, tolerance);

	size_t crossings = (size_t)layout->along.steps * layout->across.steps;

	if (layout->along.steps > 1 && layout->across.steps > 1 &&
	    2 * crossings <= 3 * layout->count)
		return true;
	layout_clear(layout);
	return false;
}

static enum direction crosswise(enum direction direction)
{
	if (direction >= DIRECTION_CLOCKWISE)
		return DIRECTION_OUT;
	if (direction >= DIRECTION_IN)
		return DIRECTION_CLOCKWISE;
	return direction >= DIRECTION_UP ? DIRECTION_RIGHT : DIRECTION_UP;
}

void layout_init(struct layout *layout, const struct point *points, size_t count,
                 enum direction direction, enum layout_kind kind)
{
	CLEANUP(free) struct point *line = NULL;
	struct bounds bounds =
		points && count > 0 ? find_bounds(points, count) : (struct bounds){ .size = 1 };
	float tolerance = bounds.size * SAME_SLOT;
	bool is_flat = bounds.thickness <= tolerance;

	*layout = (struct layout){ .count = count, .along.steps = 1, .across.steps = 1 };
	if (count == 0)
		return;
	if (points && kind != LAYOUT_PATH && find_grid(layout, points, tolerance)) {
		if (kind == LAYOUT_GRID)
			return;
		layout_clear(layout);
		if (direction <= DIRECTION_BACKWARD)
			direction =
				direction == DIRECTION_FORWARD ? DIRECTION_RIGHT : DIRECTION_LEFT;
	}
	if (is_flat && direction >= DIRECTION_CLOCKWISE)
		direction =
			direction == DIRECTION_CLOCKWISE ? DIRECTION_FORWARD : DIRECTION_BACKWARD;

	bool in_order = direction <= DIRECTION_BACKWARD;

	if (points && !in_order && kind != LAYOUT_GRID)
		layout->across = make_axis(points, count, crosswise(direction), tolerance);
	else
		layout->across = (struct axis){ .slots = NEW(float, count), .steps = 1 };
	if (!points) {
		points = line = NEW(struct point, count);
		for (size_t i = 0; i < count; i++)
			line[i] = (struct point){ (float)i, -(float)i };
	}
	layout->along = make_axis(points, count, direction, in_order ? 0 : tolerance);
}

void layout_clear(struct layout *layout)
{
	while (layout->step_count > 0)
		layout_clear(&layout->steps[--layout->step_count]);
	free(TAKE(layout->steps));
	free(TAKE(layout->spare));
	free(TAKE(layout->along.slots));
	free(TAKE(layout->across.slots));
}
