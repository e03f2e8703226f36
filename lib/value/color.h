/* Colours and gradients. They are given in sRGB, and mixed in Oklab. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

/* sRGB, with each part from 0 to 1. Scaling a colour changes its brightness evenly to the eye. */
struct color {
	float r, g, b;
	float clear; /* how much of what is below shows through: 0 for none, 1 for all */
};

struct oklab {
	float l, a, b;
};

struct stop {
	struct color color;
	struct oklab lab;
	double at;         /* from 0 to 1; only keyframes use it */
	bool is_color_key; /* written as the word "color" */
	float shade;       /* of that word: 0.5 for "color*50%" */
};

struct palette {
	struct stop *stops;
	size_t count;
};

#define COLOR_BLACK ((struct color){ 0 })
#define COLOR_CLEAR ((struct color){ .clear = 1 })

static inline struct color color_rgb(float r, float g, float b)
{
	return (struct color){ .r = r, .g = g, .b = b };
}

static inline struct color color_scale(struct color color, float factor)
{
	return (struct color){ color.r * factor, color.g * factor, color.b * factor, color.clear };
}

/* The highest of the three parts, which is what a mono LED shows. */
static inline float color_peak(struct color color)
{
	float red_or_green = MAX(color.r, color.g);

	return MAX(red_or_green, color.b);
}

static inline bool color_equal(struct color a, struct color b)
{
	return a.r == b.r && a.g == b.g && a.b == b.b && a.clear == b.clear;
}

struct color color_from_bytes(const uint8_t bytes[3]);
void color_to_bytes(struct color color, uint8_t bytes[3]);

/* From linear light, clipped to the gamut. */
struct color color_from_linear(float r, float g, float b);

/* The mixes give exactly `from` at 0 and exactly `to` at 1. Clear adds no colour. */
struct color color_mix(struct color from, struct color to, float amount);
struct color stop_mix(const struct stop *from, const struct stop *to, float amount);

/* What shows of `top` at this opacity, over a colour that is not clear. */
static inline struct color color_over(struct color below, struct color top, float opacity)
{
	return color_mix(below, color_rgb(top.r, top.g, top.b), opacity * (1 - top.clear));
}

void stop_set_color(struct stop *stop, struct color color);

/* Whether a stop is the word "color". */
bool palette_mentions_color(const struct palette *palette);

/* The colour at `place`, from 0 to 1, of a gradient with evenly spaced stops. */
struct color palette_at(const struct palette *palette, float place);
