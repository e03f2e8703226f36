/* The kinds of value that only hardware has. */
#pragma once

#include "lib/board/board-chip.h"
#include "lib/value/key-parser.h"

/* For each of red, green and blue, its place among an LED's channels. */
struct led_order {
	unsigned size; /* 1, 3, or 0 for no LEDs */
	uint8_t places[3];
};

/* Masks, as in a scene. */
struct pin_list {
	uint8_t pins, high;
};

struct position {
	bool is_set;
	float x, y;
};

extern const struct key_type key_model;               /* const struct chip_model * */
extern const struct key_type key_device;              /* char[DEVICE_NAME_SIZE] */
extern const struct key_type key_bus;                 /* the same */
extern const struct key_type key_address;             /* uint8_t */
extern const struct key_type key_layout;              /* struct led_order */
extern const struct key_type key_gpio;                /* struct gpio_spec */
extern const struct key_type key_balance;             /* double[3] */
extern const struct key_type key_position;            /* struct position */
extern const struct key_type key_inputs, key_outputs; /* struct pin_list */
extern const struct key_type key_pull;                /* struct chip_pull */

/* "7", "OUT7", or on a matrix "SW2/CS7". */
MUST_USE int channel_parse(const char *text, const struct chip_model *model, unsigned *ret,
                           struct problem *problem);
