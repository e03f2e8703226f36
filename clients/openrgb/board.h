/* The daemon's board as OpenRGB sees it: a device for each chip that has LEDs, and the modes. */
#pragma once

#include "clients/openrgb/canvas.h"
#include "clients/openrgb/mode.h"

#define MODE_DIRECT 0
#define LAYER_NAME_SIZE 65

/* What a device needs from the daemon, in the order in which it is done. */
enum device_job {
	JOB_MODE = 1 << 0,  /* SetEffect */
	JOB_PAINT = 1 << 1, /* Draw, or Stop for an empty canvas */
	JOB_READ_BASE = 1 << 2,
	JOB_READ_PIXELS = 1 << 3,
};

struct device {
	char *name, *model, *location;
	char layer[LAYER_NAME_SIZE];
	char *led_names[CANVAS_MAX_LEDS];
	size_t led_count;

	/* What clients want. A newer request replaces an older one, so nothing queues up. */
	unsigned jobs;
	struct mode_choice choice;
	struct canvas canvas;

	/* What the daemon last said. */
	struct openrgb_color shown[CANVAS_MAX_LEDS];
	size_t base_mode;
	struct openrgb_settings base_settings;
};

/* Zeroed, it is empty. */
struct device_board {
	struct device *devices;
	struct openrgb_mode *modes;
	size_t device_count, mode_count;
	bool away; /* the daemon is gone, and this is the board as it was last seen */
};

/* These record_visitors fill a board, in this order, from Leds, Effects and the objects. */
void board_add_led(void *userdata, const struct record *led);
void board_add_effect(void *userdata, const struct record *effect);
void board_add_object(void *userdata, const struct record *interface);

/* Carries what clients want over from the board before, by name, and has it painted again. */
void board_inherit(struct device_board *board, const struct device_board *before);
void board_clear(struct device_board *board);

/* Notes a record of Bases, if it is the base of the device's first LED. */
void board_note_base(const struct device_board *board, struct device *device,
                     const struct record *base);

/* Encodes the reply that describes a device. The caller frees it. */
uint8_t *board_describe(const struct device_board *board, uint32_t index, uint32_t version,
                        size_t *ret_size);
