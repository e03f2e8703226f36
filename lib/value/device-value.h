/* Key types that name a device of the host. */
#pragma once

#include "lib/value/key-parser.h"

#define DEVICE_NAME_SIZE 256

/* A line of the host's GPIO. Both names are empty if there is none. */
struct gpio_spec {
	char chip[DEVICE_NAME_SIZE]; /* a name, label, number or path; goes with `offset` */
	unsigned offset;
	char line[DEVICE_NAME_SIZE]; /* or a line's own name */
};

static inline bool gpio_spec_is_set(const struct gpio_spec *spec)
{
	return spec->chip[0] || spec->line[0];
}

extern const struct key_type key_device; /* char[DEVICE_NAME_SIZE] */
extern const struct key_type key_gpio;   /* struct gpio_spec */
