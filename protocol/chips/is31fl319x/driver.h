#pragma once

#include "protocol/chips/chip.h"

extern const struct chip_driver is31fl319x_driver;
