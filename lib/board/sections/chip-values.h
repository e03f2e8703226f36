/* The types of the keys that every chip has. */
#pragma once

#include "lib/value/key-parser.h"

extern const struct key_type key_model;   /* const struct chip_model * */
extern const struct key_type key_bus;     /* char[DEVICE_NAME_SIZE] */
extern const struct key_type key_address; /* uint8_t */
extern const struct key_type key_balance; /* double[LED_MAX_CHANNELS], by role */
