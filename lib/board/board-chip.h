/* One [chip] section, validated. */
#pragma once

#include "lib/board/led-colors.h"
#include "lib/ini/names.h"
#include "lib/value/device-value.h"
#include "protocol/chips/chip.h"

#define CONFIG_MAX_CHIPS 256
#define LAYOUT_MAX_PLACES 1000 /* LEDs and gaps in one map */
#define NO_CHIP SIZE_MAX

struct position {
	bool is_set;
	float x, y;
};

struct board_chip {
	char name[NAME_MAX_BYTES + 1];
	const char *named_board; /* NULL for none, and in a copy */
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
	unsigned mark_channel; /* from 1; 0 leaves the choice to the offload compiler */
	uint8_t default_pin_levels;

	double white_balance[LED_MAX_CHANNELS]; /* by role */
	unsigned usable_channels;    /* fewer than all, if a matrix leaves out scan lines */
	size_t first_led, led_count; /* a chip's LEDs are consecutive in the board's array */
	unsigned last_number;        /* the highest N that its layout has for NAME.N */
};

/* Makes `to`, zeroed or in use, a copy that outlives the board. Clear its settings to free it. */
static inline void board_chip_copy(struct board_chip *to, const struct board_chip *from)
{
	struct chip_settings settings = to->settings;

	chip_settings_copy(&settings, &from->settings);
	*to = *from;
	to->settings = settings;
	to->named_board = NULL;
}
