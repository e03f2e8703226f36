/* The channels that can be GPIO pins, on a model with CHIP_HAS_GPIO. */
#pragma once

#define CHIP_FIRST_PIN 9 /* in a mask of pins, bit 0 is this channel */
#define CHIP_PIN_COUNT 8
