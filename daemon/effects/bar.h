/* A bar of LEDs that fills up, for meters and the columns of a spectrum. */
#pragma once

#include "daemon/effects/color.h"
#include "daemon/effects/layout.h"

/* How much of one LED a reading fills, from 0 to 1. The tip of the bar is partly lit. */
static inline float bar_fill(const struct axis *axis, size_t led, float reading)
{
	/* Rounding must not light the LED after a tip that ends exactly at its edge. */
	const float slack = 1e-3F;
	float fill = reading * (float)axis->steps - axis->slots[led];

	return fill < slack ? 0 : fill > 1 - slack ? 1 : fill;
}

static inline struct color bar_color(struct color background, struct color color, float fill)
{
	return color_peak(background) > 0 ? color_mix(background, color, fill)
	                                  : color_scale(color, fill);
}
