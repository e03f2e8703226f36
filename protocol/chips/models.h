/* Every model of the families that this build has. */
#pragma once

#include "protocol/chips/chip.h"

/* The names of the other families, for a message. Empty if the build has them all. */
extern const char chip_families_left_out[];

/* The I2C chips. NULL past the last. */
const struct chip_model *chip_model_at(size_t index);

/* The same, with the models that have no bus. */
const struct chip_model *any_model_at(size_t index);

/* By name or alias, in any letter case. NULL if there is none. */
const struct chip_model *chip_model_find(const char *name);
