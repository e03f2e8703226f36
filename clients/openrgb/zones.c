#include "clients/openrgb/zones.h"

#include <string.h>

#include "clients/openrgb/grid.h"
#include "lib/util/memory.h"

#define MAX_SEGMENTS 1000

/* Zones mostly list LEDs in order, so the search goes on from `member`, which it updates. */
static bool find_led(const struct device *devices, size_t device_count, const char *name,
                     struct zone_member *member)
{
	for (size_t i = 0; i < device_count; i++) {
		size_t index = (member->device + i) % device_count;
		const struct device *device = &devices[index];

		for (size_t j = 0; j < device->led_count; j++) {
			size_t led = (member->led + j) % device->led_count;

			if (strcmp(device->led_names[led], name) == 0) {
				*member = (struct zone_member){ index, led };
				return true;
			}
		}
	}
	return false;
}

void board_zones_add(struct board_zones *zones, const struct record *zone,
                     const struct device *devices, size_t device_count)
{
	struct board_zone *added = APPEND(zones->items, zones->count);
	struct zone_member member = { 0 };

	added->name = xstrdup(zone->name);
	for (size_t i = 0; i < zone->count; i++)
		if (strcmp(zone->items[i].field, "leds") == 0 &&
		    find_led(devices, device_count, zone->items[i].key, &member))
			*APPEND(added->members, added->led_count) = member;
}

void board_zones_clear(struct board_zones *zones)
{
	for (size_t i = 0; i < zones->count; i++) {
		free(zones->items[i].name);
		free(zones->items[i].members);
	}
	free(zones->items);
}

/* Where runs would share a name, each gets the number of its part. */
static char *name_part(const char *name, size_t part, size_t parts)
{
	return parts > 1 ? xasprintf("%s (%zu)", name, part) : xstrdup(name);
}

/* A zone that is the whole grid gives it its name instead. */
static void add_segments(struct openrgb_zone *matrix, size_t device, const struct board_zone *zone)
{
	bool has[CANVAS_MAX_LEDS + 1] = { 0 };
	size_t count = 0, parts = 0, part = 0;

	for (size_t i = 0; i < zone->led_count; i++)
		if (zone->members[i].device == device && zone->members[i].led < matrix->led_count)
			has[zone->members[i].led] = true;
	for (size_t i = 0; i < matrix->led_count; i++) {
		count += has[i];
		parts += has[i] && !has[i + 1];
	}
	if (count == matrix->led_count && count == zone->led_count && !matrix->name) {
		matrix->name = xstrdup(zone->name);
		return;
	}
	if (matrix->segment_count + parts > MAX_SEGMENTS)
		return;
	for (size_t i = 0, first = 0; i < matrix->led_count; i++) {
		if (!has[i])
			first = i + 1;
		else if (!has[i + 1])
			*APPEND(matrix->segments, matrix->segment_count) =
				(struct openrgb_segment){ name_part(zone->name, ++part, parts),
				                          first, i + 1 - first };
	}
}

/* Counts the runs of `owner` that begin from `first` and before `end`. */
static size_t count_runs(const struct board_zone *const *owners, size_t first, size_t end,
                         const struct board_zone *owner)
{
	size_t count = 0;

	for (size_t i = first; i < end; i++)
		count += owners[i] == owner && (i == first || owners[i - 1] != owner);
	return count;
}

static void add_runs(struct device *device, size_t start, const struct board_zone *const *owners)
{
	for (size_t first = start, end = start; first < device->led_count; first = end) {
		const struct board_zone *owner = owners[first];
		/* LEDs that are in no zone have the chip's name, as a matrix before them may have.
		 */
		size_t earlier =
			!owner && start > 0 && strcmp(device->zones[0].name, device->name) == 0;

		while (end < device->led_count && owners[end] == owner)
			end++;
		*APPEND(device->zones, device->zone_count) = (struct openrgb_zone){
			.name = name_part(
				owner ? owner->name : device->name,
				earlier + count_runs(owners, start, end, owner),
				earlier + count_runs(owners, start, device->led_count, owner)),
			.led_count = end - first,
		};
	}
}

void zones_lay_out(struct device *device, size_t index, const struct board_zones *zones)
{
	const struct board_zone *owners[CANVAS_MAX_LEDS] = { 0 };
	struct openrgb_zone matrix = { 0 };

	if (grid_find(device, &matrix)) {
		for (size_t i = 0; i < zones->count; i++)
			add_segments(&matrix, index, &zones->items[i]);
		matrix.name = matrix.name ?: xstrdup(device->name);
		*APPEND(device->zones, device->zone_count) = matrix;
	}
	for (size_t i = 0; i < zones->count; i++) {
		const struct board_zone *zone = &zones->items[i];

		for (size_t j = 0; j < zone->led_count; j++) {
			const struct board_zone **owner = &owners[zone->members[j].led];

			if (zone->members[j].device == index &&
			    (!*owner || zone->led_count <= (*owner)->led_count))
				*owner = zone;
		}
	}
	add_runs(device, matrix.led_count, owners);
}
