/* The colour pipeline: from pixels to one chip's PWM values. */
#pragma once

#include "daemon/config/board.h"

struct light {
	const struct board_chip *chip;
	const struct led *leds; /* the chip's own */
	float brightness;       /* the master's times the chip's, from 0 to 1 */
	struct chip_gain gain;
};

struct light_load {
	double microamps;
	float share; /* of the light that the current budget lets through */
};

/* Sets the chip's current for pixels whose parts are at most `brightest`. */
void light_set_current(struct light *light, float brightest, struct chip_current *current);

/* Takes a pixel for each of the chip's LEDs, and sets a value for each of its channels. */
struct light_load light_to_pwm(const struct light *light, const struct color *pixels, uint8_t *pwm);

/* The way back: the colour that an LED has at these average currents. */
struct color light_from_current(const struct light *light, const struct led *led,
                                const double *microamps);
