/* The colour pipeline: from pixels to one chip's current and PWM values. */
#pragma once

#include "lib/engine/render/ceilings.h"
#include "lib/engine/render/fade-guard.h"

/* Its arrays are by channel, unless they say otherwise. Drawing does not allocate. */
struct pwm_pipeline {
	const struct board_chip *chip;
	const struct led *leds; /* the chip's own */

	/* Set by each plan, and by each frame while the brightness fades. */
	float brightness; /* the master's times the chip's, from 0 to 1 */
	float full;       /* the light of white at that brightness */
	float *held;      /* by LED: its ceiling, or 0 if that follows the picture */
	bool all_held;
	struct fade_guard guard;

	double allowance; /* microamps that the board's budget leaves the chip; or INFINITY */

	/* Of the frame that was drawn last. */
	float *wanted;    /* light, before it is rounded to the chip's steps */
	bool *must_light; /* the strongest channel of each LED that is not black */
	float *ceilings, *new_ceilings;
	void *current; /* as in a scene */
	struct channel_gain *gains;
};

/* What a frame draws from the supply. */
struct pwm_load {
	double microamps;
	float share; /* of the light that the current budget lets through */
};

void pwm_init(struct pwm_pipeline *pipeline, const struct board *board, size_t index);
void pwm_clear(struct pwm_pipeline *pipeline);

/* Prepares for the frames up to the next call. `activity` is by LED of the chip. */
void pwm_set_brightness(struct pwm_pipeline *pipeline, float brightness,
                        const struct led_activity *activity);

/*
 * Sets the picture on which every fade ends, at the present brightness; or NULL if nothing fades.
 * Only this call allocates.
 */
void pwm_set_goal(struct pwm_pipeline *pipeline, const struct color *goal);

/* Takes a pixel for each of the chip's LEDs. Sets pipeline->current and each channel's value. */
struct pwm_load pwm_draw(struct pwm_pipeline *pipeline, const struct color *pixels, uint8_t *pwm);

/* The microamps that the last frame needs to keep each of its LEDs alight. */
double pwm_least_load(const struct pwm_pipeline *pipeline);

/* The inverse of pwm_draw(): the colour of an LED at these average currents. */
struct color pwm_color_of(const struct pwm_pipeline *pipeline, const struct led *led,
                          const double *microamps);
