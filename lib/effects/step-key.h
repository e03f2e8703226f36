/* The key `step-N = EFFECT [KEY=VALUE...] for TIME`. */
#pragma once

#include "lib/effects/effect-type.h"

/* Fills a struct step, apart from its effect, which steps_link() makes. */
extern const struct key_type key_step;
