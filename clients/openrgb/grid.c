#include "clients/openrgb/grid.h"

#include <math.h>

#include "lib/util/memory.h"

#define SAME_PLACE 1e-3
/* A grid may have gaps. A ring, whose LEDs also share rows and columns, fills half at most. */
#define LEAST_FILL 0.6

/* The places of the rows, or of the columns, in rising order. */
struct lines {
	double places[CANVAS_MAX_LEDS];
	size_t count;
};

/* The number of lines before a place. */
static size_t line_index(const struct lines *lines, double place)
{
	size_t index = 0;

	while (index < lines->count && lines->places[index] < place - SAME_PLACE)
		index++;
	return index;
}

static void add_line(struct lines *lines, double place)
{
	size_t index = line_index(lines, place);

	if (index < lines->count && fabs(lines->places[index] - place) <= SAME_PLACE)
		return;
	for (size_t i = lines->count++; i > index; i--)
		lines->places[i] = lines->places[i - 1];
	lines->places[index] = place;
}

static bool fit(const struct led_position *positions, size_t count, struct openrgb_zone *zone)
{
	struct lines columns = { 0 }, rows = { 0 };

	for (size_t i = 0; i < count; i++) {
		add_line(&columns, positions[i].x);
		add_line(&rows, positions[i].y);
	}

	size_t cells = columns.count * rows.count;

	if (columns.count < 2 || rows.count < 2 || (double)count < LEAST_FILL * (double)cells)
		return false;

	CLEANUP(free) uint32_t *matrix = NEW(uint32_t, cells);

	for (size_t i = 0; i < cells; i++)
		matrix[i] = OPENRGB_NO_LED;
	for (size_t i = 0; i < count; i++) {
		uint32_t *cell = &matrix[line_index(&rows, positions[i].y) * columns.count +
		                         line_index(&columns, positions[i].x)];

		if (*cell != OPENRGB_NO_LED)
			return false;
		*cell = (uint32_t)i;
	}
	zone->led_count = count;
	zone->width = columns.count;
	zone->height = rows.count;
	zone->matrix = TAKE(matrix);
	return true;
}

/* A layout's LEDs come first. If single LEDs beside them spoil the grid, they are left out. */
bool grid_find(const struct device *device, struct openrgb_zone *zone)
{
	size_t placed = 0, in_layout = 0;

	while (placed < device->led_count && device->positions[placed].is_set)
		placed++;
	while (in_layout < placed && device_layout_number(device, in_layout) > 0)
		in_layout++;
	return fit(device->positions, placed, zone) || fit(device->positions, in_layout, zone);
}
