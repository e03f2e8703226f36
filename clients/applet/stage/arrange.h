/* Where each LED goes in the preview. The unit is the pitch: the step between close neighbours. */
#pragma once

#include "clients/applet/remote/records.h"

struct lamp {
	double x, y;
	bool opens_block; /* the first LED of a chip that stands apart; its name goes above */
};

struct arrangement {
	struct lamp *lamps;   /* one for each LED, for the caller to free */
	double width, height; /* from the first centre to the last */
};

/*
 * LEDs with a position are drawn to scale. Below them comes a block for each chip that would hide
 * another, and for each chip's LEDs without a position.
 */
struct arrangement arrange(const GArray *leds);
