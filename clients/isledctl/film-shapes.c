#include "clients/isledctl/film-shapes.h"

#include <errno.h>
#include <math.h>

#include "lib/effects/made-up-sound.h"
#include "lib/util/memory.h"

#define MAX_SHAPES 8
#define MAX_SIDE 64
#define RING_LEDS 12
#define RING_RADIUS 3
/* From one shape to the next, counted in LEDs. */
#define GAP 3
/* From one LED to the next, in a spot's pixels. */
#define PITCH 6

struct shape {
	struct layout layout;
	struct moment moment;
};

struct shapes {
	const struct effect *effect;
	struct shape items[MAX_SHAPES];
	size_t count;

	struct spot *spots;
	size_t led_count;
	double width, height;
};

static void shapes_clear(struct shapes *shapes)
{
	for (size_t i = 0; i < shapes->count; i++)
		layout_clear(&shapes->items[i].layout);
	free(shapes->spots);
}

/* Clockwise from the top. */
static struct point *make_ring(size_t *count)
{
	struct point *points = NEW(struct point, RING_LEDS);

	for (*count = 0; *count < RING_LEDS; ++*count) {
		float angle = 2 * (float)M_PI * (float)*count / RING_LEDS;

		points[*count] = (struct point){ RING_RADIUS * (1 + sinf(angle)),
			                         -RING_RADIUS * cosf(angle) };
	}
	return points;
}

/* The points start at x = 0, and y = 0 is their middle. NULL if the name is not that of a shape. */
static struct point *make_points(const char *name, size_t *count)
{
	unsigned columns = 1, rows = 1;

	if (text_equal(name, "ring"))
		return make_ring(count);
	if (!text_equal(name, "one") &&
	    (!value_scan_digits(&name, &columns) ||
	     (*name && (*name != 'x' || !value_parse_digits(name + 1, &rows)))))
		return NULL;
	if (MIN(columns, rows) == 0 || MAX(columns, rows) > MAX_SIDE)
		return NULL;

	struct point *points = NEW(struct point, (size_t)columns * rows);

	*count = 0;
	for (unsigned row = 0; row < rows; row++)
		for (unsigned column = 0; column < columns; column++)
			points[(*count)++] =
				(struct point){ (float)column, (float)row - (float)(rows - 1) / 2 };
	return points;
}

static bool add_shape(struct shapes *shapes, const char *name)
{
	size_t count;
	CLEANUP(free) struct point *points = make_points(name, &count);
	double left = shapes->count > 0 ? shapes->width + GAP : 0;

	if (!points || shapes->count == MAX_SHAPES)
		return false;
	effect_lay_out(shapes->effect, &shapes->items[shapes->count++].layout, points, count);
	for (size_t i = 0; i < count; i++) {
		*APPEND(shapes->spots, shapes->led_count) =
			(struct spot){ true, left + points[i].x, .position_y = points[i].y };
		shapes->width = MAX(shapes->width, left + points[i].x);
		shapes->height = MAX(shapes->height, 2 * points[i].y);
	}
	return true;
}

static void draw(void *userdata, usec_t time, struct color *lights)
{
	struct shapes *shapes = userdata;

	for (struct shape *shape = shapes->items; shape < shapes->items + shapes->count; shape++) {
		render_to_made_up_sound(shapes->effect, &shape->layout, &shape->moment, time,
		                        lights);
		lights += shape->layout.count;
	}
}

int film_shapes(const struct effect *effect, const char *list, struct film_options options,
                struct bytes *ret, struct problem *problem)
{
	CLEAR_WITH(shapes_clear) struct shapes shapes = { .effect = effect };
	const char *cursor = list;
	bool good = true;

	for (struct word word; good && list_next(&cursor, true, &word);)
		good = add_shape(&shapes, word.text);
	if (!good || shapes.count == 0)
		return problem_set(
			problem, -EINVAL,
			"--layout takes up to %d of one, ring and COLUMNSxROWS up to %dx%d, not '%s'",
			MAX_SHAPES, MAX_SIDE, MAX_SIDE, EXCERPT(list));

	struct spot_area area = { (int)(PITCH * (shapes.width + 1)) + 4,
		                  (int)(PITCH * (shapes.height + 1)) + 4, 0 };

	*ret = film(&(struct subject){ shapes.spots, shapes.led_count, area, draw, &shapes },
	            options);
	return 0;
}
