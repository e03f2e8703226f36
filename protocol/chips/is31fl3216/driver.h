#pragma once

#include "protocol/chips/eight-steps.h"

/* Masks, in which bit 0 is channel CHIP_FIRST_PIN. */
struct pin_list {
	uint8_t pins, high;
};

struct is31fl3216_settings {
	struct eight_steps_settings shared;
	struct pin_list inputs, outputs;
	struct gpio_spec intb_gpio;
	double line_in_rate; /* Hz */
};

static inline struct is31fl3216_settings *is31fl3216_settings(const struct chip_settings *settings)
{
	return settings->family;
}

extern const struct chip_driver is31fl3216_driver;
extern const struct chip_offload is31fl3216_offload;
