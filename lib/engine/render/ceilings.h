/*
 * A channel's ceiling is the light that its highest PWM value should give. It decides the current.
 *
 * Writing a current costs bus bytes. So a ceiling stays at full light while its LED is bright, and
 * under a looping effect it stays at what the whole loop needs. On every other LED it follows the
 * picture down, so that PWM keeps enough steps for the colour.
 */
#pragma once

#include "lib/board/board.h"

/* An LED is bright down to 1/HEADROOM of full light. Below, its ceiling is HEADROOM × its light. */
#define HEADROOM 5.0F

/* What the playbacks that are visible on one LED may do until the next plan. */
struct led_activity {
	float reach; /* the highest of their ceiling_reach() */
	bool loops;
	bool fades;
};

/* The ceiling that an effect needs, before gamma, if the highest part of its colours is `peak`. */
float ceiling_reach(const struct board_chip *chip, float brightness, float peak);

/* The ceiling that an LED keeps until the next plan, or 0 if it follows the picture. */
float ceiling_to_hold(const struct board_chip *chip, const struct led_activity *activity,
                      float brightness);

/*
 * Gives each channel a ceiling, or 0 where any current will do. `held` is by LED, and `wanted` is
 * the light of each channel. White has the light `full`.
 */
void ceilings_find(const struct board_chip *chip, const struct led *leds, float full,
                   const float *held, const float *wanted, float *ceilings);

/* Asks the driver for the lowest currents that reach the ceilings. */
void ceilings_to_current(const struct board_chip *chip, float full, const float *ceilings,
                         void *current, struct channel_gain *gains);
