/* Times that are given in beats. */
#pragma once

#include "lib/effects/effect-type.h"

/* key_parse() for a time that may be in beats. If it is, and is above 0, it sets `in_beats`. */
MUST_USE int beats_parse_key(const struct key *key, const char *text, void *object, bool *in_beats,
                             struct problem *problem);
