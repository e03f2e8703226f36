#include "lib/effects/layout.h"

#include <math.h>

#include "lib/util/memory.h"

/* Positions closer than this share of the target's size get the same slot. */
#define SAME_SLOT 1e-3F

struct bounds {
	struct point centre;
	float size;
};

static struct bounds find_bounds(const struct point *points, size_t count)
{
	struct point low = points[0], high = points[0];

	for (size_t i = 1; i < count; i++) {
		low = (struct point){ MIN(low.x, points[i].x), MIN(low.y, points[i].y) };
		high = (struct point){ MAX(high.x, points[i].x), MAX(high.y, points[i].y) };
	}
	return (struct bounds){ { (low.x + high.x) / 2, (low.y + high.y) / 2 },
		                MAX(high.x - low.x, high.y - low.y) };
}

static float distance_along(enum direction direction, size_t index, struct point point,
                            struct point centre)
{
	float radius = hypotf(point.x - centre.x, point.y - centre.y);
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
	struct point centre = find_bounds(points, count).centre;

	for (size_t i = 0; i < count; i++)
		axis.slots[i] = distance_along(direction, i, points[i], centre);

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
	layout->rows = make_axis(points, layout->count, DIRECTION_UP, tolerance);

	size_t crossings = (size_t)layout->along.steps * layout->rows.steps;

	if (layout->along.steps > 1 && layout->rows.steps > 1 && 2 * crossings <= 3 * layout->count)
		return true;
	layout_clear(layout);
	return false;
}

void layout_init(struct layout *layout, const struct point *points, size_t count,
                 enum direction direction, bool want_grid)
{
	CLEANUP(free) struct point *line = NULL;
	bool in_order = direction == DIRECTION_FORWARD || direction == DIRECTION_BACKWARD;
	float tolerance =
		points && count > 0 ? find_bounds(points, count).size * SAME_SLOT : SAME_SLOT;

	*layout = (struct layout){ .count = count, .along.steps = 1, .rows.steps = 1 };
	if (count == 0 || (points && want_grid && find_grid(layout, points, tolerance)))
		return;
	if (!points) {
		points = line = NEW(struct point, count);
		for (size_t i = 0; i < count; i++)
			line[i] = (struct point){ (float)i, -(float)i };
	}
	layout->along = make_axis(points, count, direction, in_order ? 0 : tolerance);
	layout->rows = (struct axis){ .slots = NEW(float, count), .steps = 1 };
}

void layout_clear(struct layout *layout)
{
	while (layout->step_count > 0)
		layout_clear(&layout->steps[--layout->step_count]);
	free(TAKE(layout->steps));
	free(TAKE(layout->spare));
	free(TAKE(layout->along.slots));
	free(TAKE(layout->rows.slots));
}
