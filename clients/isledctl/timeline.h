/* An effect as a picture: a row for each LED, with time running to the right. Pure. */
#pragma once

#include "clients/isledctl/apng.h"
#include "lib/effects/effect.h"

#define TIMELINE_MAX_LEDS 512

/* The effect hears made-up levels. The caller frees the image's pixels. */
struct image timeline_draw(const struct effect *effect, unsigned leds, usec_t span, bool mono);
