/* The daemon's board as OpenRGB sees it: a device for each chip that has LEDs, and the modes. */
#pragma once

#include "clients/openrgb/device.h"
#include "clients/openrgb/mode-list.h"
#include "clients/openrgb/zones.h"

/* Zeroed, it is empty. */
struct device_board {
	struct device *devices;
	size_t device_count;
	struct mode_list modes;
	struct board_zones zones;
	bool away; /* the daemon is gone, and this is the board as it was last seen */
};

/* These record_visitors fill a board from Leds, Zones, Effects and then the objects. */
void board_add_led(void *userdata, const struct record *led);
void board_add_zone(void *userdata, const struct record *zone);
void board_add_effect(void *userdata, const struct record *effect);
void board_add_object(void *userdata, const struct record *interface);

/* Completes a filled board, and carries what clients want over from the one before, by name. */
void board_finish(struct device_board *board, const struct device_board *before);
void board_clear(struct device_board *board);

/* The next chip that JOB_OTHERS_OFF has to switch off for this device, or NULL. */
const struct device *board_next_other(const struct device_board *board,
                                      const struct device *device);

/* Encodes the reply that describes a device. The caller frees it. */
uint8_t *board_describe(const struct device_board *board, uint32_t index, uint32_t version,
                        bool with_segments, size_t *ret_size);
