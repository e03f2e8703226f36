/* The colour pipeline: from pixels to one chip's current and PWM values. */
#pragma once

#include "daemon/engine/render/ceilings.h"
#include "daemon/engine/render/course.h"

struct light {
	const struct board_chip *chip;
	const struct led *leds; /* the chip's own */
	float brightness;       /* the master's times the chip's, from 0 to 1 */

	/* Set by each plan. */
	float full;                    /* the light of white at this brightness */
	float held[CHIP_MAX_CHANNELS]; /* by LED: its ceiling, or 0 if that follows the picture */
	struct course course;

	/* Of the frame that was drawn last. */
	struct ceilings ceilings;
	struct chip_current current;
	struct chip_gain gain;
	bool current_is_final; /* until the next plan */
};

struct light_load {
	double microamps;
	float share; /* of the light that the current budget lets through */
};

/*
 * Prepares for the frames up to the next plan. Both arrays are by LED of the chip. `goal` is the
 * picture once every fade has ended, or NULL if nothing fades.
 */
void light_plan(struct light *light, const struct led_outlook *outlooks, const struct color *goal);

/* Takes a pixel for each of the chip's LEDs. Sets light->current, and a value for each channel. */
struct light_load light_to_pwm(struct light *light, const struct color *pixels, uint8_t *pwm);

/* The way back: the colour that an LED has at these average currents. */
struct color light_from_current(const struct light *light, const struct led *led,
                                const double *microamps);
