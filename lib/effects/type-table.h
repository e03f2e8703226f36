/* Every effect type. */
#pragma once

#include "lib/effects/effect-type.h"

/* In the order in which the types and their keys are listed to users. Ends with NULL. */
extern const struct effect_type *const effect_types[];

/* NULL if there is no such type. */
const struct effect_type *effect_find_type(const char *name);
