/* From physical units to register codes: what the drivers have in common. */
#pragma once

#include "protocol/chips/chip.h"

#define PWM_FULL 255
#define PWM_PERIOD 256 /* the average current is the peak × PWM / 256 */

/* The index of the choice that is nearest to `wanted`; of equals, the first. */
uint8_t code_nearest(const double *choices, size_t count, double wanted);

/* How many whole steps fit into `limit`, up to `most`. */
unsigned steps_within(double limit, double step, unsigned most);

/* The fewest whole steps that reach `need` steps, from 1 to `most`. */
unsigned steps_reaching(double need, unsigned most);

double strongest_balance(const struct chip_settings *settings);

/*
 * Fills gain[channel]. `peak` is the channel's current at the chosen setting, and `allowed` is its
 * current at full light and balance 1. `duty` is the share of the time for which it is scanned.
 */
void gain_set(struct channel_gain *gain, size_t channel, double balance, double ceiling,
              double allowed, double peak, double duty);
