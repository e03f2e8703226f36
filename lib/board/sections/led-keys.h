/* Parses one [led] section. */
#pragma once

#include "lib/board/builder.h"
#include "lib/board/sections/layout.h"

extern const struct key led_keys[];

/* How one LED differs from the others of its chip. */
struct led_trim {
	double brightness;
	double white_balance[LED_MAX_CHANNELS]; /* by role */
};

/* One [led]. With `channels` it makes an LED, and without them it amends LEDs of a layout. */
struct led_section {
	const char *chip, *channels;
	struct led_colors order; /* has no channel if it is not given */
	struct position position;
	struct led_trim trim;

	bool is_valid;
	bool is_pending; /* `led` has been made, and is not on the board yet */
	struct led led;
};

/* One chip, while its LEDs are made. */
struct chip_leds {
	const char **users; /* by channel: the name of the LED or the key that uses it, or NULL */
	struct layout_leds layout;
};

/* Reports each mistake, and claims the section's channels. `chips` is by chip. */
void led_read(struct builder *builder, const struct section *section, struct chip_leds *chips,
              struct led_section *parsed);

/* Gives the section's `order` to an LED whose channels are wired in the order `from`. */
void led_reorder(struct builder *builder, const struct section *section,
                 const struct led_colors *from, struct led_colors to, struct led *led);
