/* The colours of an LED's channels, and how a pixel is shared out among them. */
#pragma once

#include "lib/value/color.h"

#define LED_MAX_CHANNELS 4

enum color_role {
	ROLE_RED,
	ROLE_GREEN,
	ROLE_BLUE,
	ROLE_WHITE,
};

/* A role for each channel, none of them twice. White alone is a mono LED, whatever its tint. */
struct led_colors {
	unsigned count;
	enum color_role roles[LED_MAX_CHANNELS];
};

#define LED_COLORS_MONO ((struct led_colors){ 1, { ROLE_WHITE } })
#define LED_COLORS_RGB ((struct led_colors){ 3, { ROLE_RED, ROLE_GREEN, ROLE_BLUE } })

static inline bool led_colors_are_mono(const struct led_colors *colors)
{
	return colors->count == 1 && colors->roles[0] == ROLE_WHITE;
}

/* Takes "mono", or letters such as "grbw" and "R, G". */
MUST_USE bool led_colors_parse(const char *text, struct led_colors *ret);

/* The place of the channel that has this role, or -1. */
int led_colors_find(const struct led_colors *colors, enum color_role role);

/* "red", "green", "blue", "white" or "mono". */
const char *led_colors_name(const struct led_colors *colors, unsigned part);

/*
 * Gives each channel's level, before gamma. A mono LED takes the largest part of the pixel. On
 * other LEDs, white takes the light that red, green and blue have in common.
 */
void led_colors_split(const struct led_colors *colors, struct color pixel, float gamma,
                      float levels[LED_MAX_CHANNELS]);

/* The colour that the channels give together. `light` is by channel, after gamma. */
struct color led_colors_join(const struct led_colors *colors, const double *light, double gamma);

/* As much of a pixel as these channels can show. */
struct color led_colors_show(const struct led_colors *colors, struct color pixel);
