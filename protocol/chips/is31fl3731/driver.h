#pragma once

#include "protocol/chips/chip.h"

#define IS31FL3731_CHANNELS 144

extern const struct chip_driver is31fl3731_driver;
extern const struct chip_offload is31fl3731_offload;
