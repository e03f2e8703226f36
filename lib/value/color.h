/* Colours and gradients. They are given in sRGB, and mixed in Oklab. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

/* sRGB, with each part from 0 to 1. Scaling a colour changes its brightness evenly to the eye. */
struct color {
	float r, g, b;
};

struct oklab {
	float l, a, b;
};

struct stop {
	struct color color;
	struct oklab lab;
	double at;         /* from 0 to 1; only keyframes use it */
	bool is_color_key; /* written as the word "color" */
};

struct palette {
	struct stop *stops;
	size_t count;
};

#define COLOR_BLACK ((struct color){ 0, 0, 0 })

static inline struct color color_scale(struct color color, float factor)
{
	return (struct color){ color.r * factor, color.g * factor, color.b * factor };
}

/* The highest of the three parts, which is what a mono LED shows. */
static inline float color_peak(struct color color)
{
	float red_or_green = MAX(color.r, color.g);

	return MAX(red_or_green, color.b);
}

static inline bool color_equal(struct color a, struct color b)
{
	return a.r == b.r && a.g == b.g && a.b == b.b;
}

struct color color_from_bytes(const uint8_t bytes[3]);
void color_to_bytes(struct color color, uint8_t bytes[3]);

/* From linear light, clipped to the gamut. */
struct color color_from_linear(float r, float g, float b);

/* The mixes give exactly `from` at 0 and exactly `to` at 1. */
struct color color_mix(struct color from, struct color to, float amount);
struct color stop_mix(const struct stop *from, const struct stop *to, float amount);

void stop_set_color(struct stop *stop, struct color color);

/* The colour at `place`, from 0 to 1, of a gradient with evenly spaced stops. */
struct color palette_at(const struct palette *palette, float place);
