/* The drivers, for the table of models. */
#pragma once

#include "protocol/chips/chip.h"

extern const struct chip_driver is31fl3216_driver;
extern const struct chip_driver is31fl319x_driver;
extern const struct chip_driver is31fl3746a_driver;
