/* One [chip] section, validated. Plain data, so that a bus worker can keep a copy. */
#pragma once

#include "lib/ini/names.h"
#include "protocol/chips/chip.h"

#define DEVICE_NAME_SIZE 256
#define NO_CHIP SIZE_MAX

/* A line of the host's GPIO. Both names are empty if there is none. */
struct gpio_spec {
	char chip[DEVICE_NAME_SIZE]; /* a name, label, number or path; goes with `offset` */
	unsigned offset;
	char line[DEVICE_NAME_SIZE]; /* or a line's own name */
};

static inline bool gpio_spec_is_set(const struct gpio_spec *spec)
{
	return spec->chip[0] || spec->line[0];
}

struct board_chip {
	char name[NAME_MAX_BYTES + 1];
	const struct chip_model *model;
	struct chip_settings settings;

	/* "sim", "sim:NAME", a path (a number has become /dev/i2c-N), or an adapter's name. */
	char bus[DEVICE_NAME_SIZE];
	bool on_sim_bus;
	unsigned max_transfer; /* data bytes in a message; 0 for what the adapter takes */
	bool id_check;         /* a part that gives another ID stays offline and untouched */
	struct gpio_spec sdb_gpio, intb_gpio, mark_gpio;
	size_t cascade_from; /* the master's index among the board's chips, or NO_CHIP */

	double gamma;
	usec_t refresh;        /* 0 for never */
	unsigned mark_channel; /* 0 leaves the choice to the engine */
	uint8_t default_pin_levels;

	size_t first_led, led_count; /* a chip's LEDs are neighbours among the board's */
	unsigned last_number;        /* the highest N that its layout has for NAME.N */
};

/* Makes `to`, zeroed or in use, a copy that outlives the board. Clear its settings to release it.
 */
static inline void board_chip_copy(struct board_chip *to, const struct board_chip *from)
{
	struct chip_settings settings = to->settings;

	chip_settings_copy(&settings, &from->settings);
	*to = *from;
	to->settings = settings;
}
