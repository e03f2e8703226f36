/* An effect as a picture: a row for each LED, with time running to the right. Pure. */
#pragma once

#include "lib/effects/effect.h"

#define TIMELINE_MAX_LEDS 512

struct timeline {
	unsigned width, height;
	uint8_t *rgb; /* row by row; the caller frees it */
};

/* The effect hears made-up levels. */
struct timeline timeline_draw(const struct effect *effect, unsigned leds, usec_t span, bool mono);
