/* The latched sinks: IS31FL3218, IS31FL3235 and IS31FL3236. */
#pragma once

#include "protocol/chips/chip.h"

#define IS31FL32XX_MAX_CHANNELS 36

/* Where one model has its registers. It is the model's `variant`. */
struct is31fl32xx_map {
	uint8_t pwm, enable; /* of OUT1 */
	unsigned enables_per_register;
	uint8_t latch;
	uint8_t blank, pwm_rate; /* 0 where the model has none */
};

struct is31fl32xx_settings {
	double pwm_frequency; /* Hz */
};

/* They differ in the current: only the second can divide it, in each channel's enable register. */
extern const struct chip_driver is31fl32xx_fixed_driver, is31fl32xx_divided_driver;
