/* A bar of LEDs that fills up, for meters and the columns of a spectrum. */
#pragma once

#include "lib/effects/layout.h"
#include "lib/value/color.h"

/* Keeps a rounding error from lighting the next LED when the bar ends exactly at an LED's edge. */
#define BAR_SLACK 1e-3F

/* How much of one LED a reading fills, from 0 to 1. The tip of the bar is partly lit. */
static inline float bar_fill(const struct axis *axis, size_t led, float reading)
{
	float fill = reading * (float)axis->steps - axis->slots[led];

	return fill < BAR_SLACK ? 0 : fill > 1 - BAR_SLACK ? 1 : fill;
}

/* Whether this is the last LED that a reading lights. */
static inline bool bar_ends_at(const struct axis *axis, size_t led, float reading)
{
	float fill = reading * (float)axis->steps - axis->slots[led];

	return fill >= BAR_SLACK && fill < 1 + BAR_SLACK;
}

static inline struct color bar_color(struct color background, struct color color, float fill)
{
	return color_equal(background, COLOR_BLACK) && color.clear == 0
	               ? color_scale(color, fill)
	               : color_mix(background, color, fill);
}
