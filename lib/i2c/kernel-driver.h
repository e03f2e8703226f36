/* Names the kernel driver that holds an I2C address. */
#pragma once

#include "lib/util/problem.h"

/* Says which driver it is, and how to unbind it if it is one for our chips. */
void kernel_driver_describe(const char *node, uint8_t address, struct problem *problem);
