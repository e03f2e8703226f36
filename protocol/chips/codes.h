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

/* Bit 0 is channel 1. */
unsigned wired_mask(const struct chip_settings *settings, unsigned channels);

/*
 * Fills in one channel, whose peak is now `peak` and would be `allowed` at light 1 and balance 1.
 * `duty` is the part of the time for which it is scanned.
 */
void gain_set(struct channel_gain *gain, size_t channel, double balance, double ceiling,
              double allowed, double peak, double duty);

/*
 * The 3216, 3196A and 3199 have the same register for the cascade role, the current and the audio
 * gain. Their currents are 1 to 8 times a `unit` of microamps, and a scene's current is one byte:
 * the step, from 0 to 7.
 */
#define EIGHT_STEPS_SIZE 1

static inline uint8_t eight_steps_of(const struct chip_scene *scene)
{
	return *(const uint8_t *)scene->current;
}

struct chip_current_range eight_steps_range(const struct chip_settings *settings, double unit);
void eight_steps_dim(const struct chip_settings *settings, double unit, double ceiling,
                     void *current, struct channel_gain *gain);
uint8_t eight_steps_encode(const struct chip_settings *settings, uint8_t step);
uint8_t eight_steps_decode(uint8_t value);
