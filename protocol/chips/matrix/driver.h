#pragma once

#include "protocol/chips/chip.h"

extern const struct chip_driver matrix_driver;

/* The same with no ID check and no diagnosis, for a chip whose answers to those are unknown. */
extern const struct chip_driver matrix_plain_driver;
