/* Where each LED goes in the preview. The unit is the pitch: the step between close neighbours. */
#pragma once

#include "clients/applet/records.h"

struct lamp {
	double x, y;
	bool opens_block; /* the first of a chip's LEDs without a position; its name goes above */
};

struct arrangement {
	struct lamp *lamps;   /* one for each LED, for the caller to free */
	double width, height; /* from the first centre to the last */
};

/* LEDs with a position are drawn to scale, and the others below them in a block for each chip. */
struct arrangement arrange(const GArray *leds);
