/*
 * Ceilings: the light that each channel's highest PWM value should give. They decide the current.
 *
 * Writing a current costs bus bytes, so a ceiling stays at full light while its LED is bright, and
 * where an effect loops it stays at what the whole loop needs. On every other LED it follows the
 * picture down, so that PWM keeps enough steps for the colour.
 */
#pragma once

#include "lib/board/board.h"

/* An LED is bright down to 1/HEADROOM of full light. Below, a ceiling is this many times the light.
 */
#define HEADROOM 5.0F

/* What the shows that are exposed on one LED may do until the next plan. */
struct led_outlook {
	float reach; /* their highest ceiling, as a part of a colour */
	bool loops;
	bool fades;
};

struct ceilings {
	float channels[CHIP_MAX_CHANNELS]; /* 0 where any current will do */
	float highest;
};

/* The `reach` of an effect, whose brightest colour has a part of `peak`. */
float ceiling_reach(const struct board_chip *chip, float brightness, float peak);

/* The ceiling that an LED keeps until the next plan, or 0 if it follows the picture. */
float ceiling_to_hold(const struct board_chip *chip, const struct led_outlook *outlook,
                      float brightness);

/* `held` is by LED, and `wanted` is the light of each channel. White has the light `full`. */
void ceilings_find(const struct board_chip *chip, const struct led *leds, float full,
                   const float *held, const float *wanted, struct ceilings *ceilings);

/* Asks the driver for the lowest currents that reach the ceilings. */
void ceilings_to_current(const struct board_chip *chip, const struct ceilings *ceilings,
                         struct chip_current *current, struct chip_gain *gain);
