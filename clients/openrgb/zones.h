/*
 * Fits the board's zones to OpenRGB's. Ours are any lists of LEDs. Theirs are runs that follow each
 * other, and the LEDs must keep their order, since clients address them by number.
 */
#pragma once

#include "clients/openrgb/device.h"

/* Zeroed, it is empty. */
struct board_zones {
	struct board_zone {
		char *name;
		size_t led_count;
		struct zone_member {
			size_t device, led;
		} * members;
	} * items;
	size_t count;
};

/* Takes a record of Zones. */
void board_zones_add(struct board_zones *zones, const struct record *zone,
                     const struct device *devices, size_t device_count);
void board_zones_clear(struct board_zones *zones);

/*
 * Gives a device its zones. A grid is one matrix, and the board's zones within it are its segments.
 * The other LEDs are cut into runs, each named after the smallest zone that has them.
 */
void zones_lay_out(struct device *device, size_t index, const struct board_zones *zones);
