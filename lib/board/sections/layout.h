/* The keys of [chip] that make the LEDs NAME.1, NAME.2 and so on from its channels. */
#pragma once

#include "lib/board/board.h"

extern const struct key layout_keys[];

struct layout_leds {
	struct led_colors order; /* the key `layout` */
	/* NAME.1 comes first. A gap in the map keeps its number, as an LED with no channel. */
	struct led *items;
	size_t count;
};

/* Reports each mistake, and then returns false and no LEDs. The caller frees the items. */
MUST_USE bool layout_read(const struct board *board, size_t chip, const struct section *section,
                          struct report *report, struct layout_leds *ret);
