/* Films an effect on made-up shapes, side by side, each of which runs it by itself. Pure. */
#pragma once

#include "clients/isledctl/film.h"
#include "lib/effects/effect.h"

/* `list` names the shapes, such as "one,ring,17x7". */
MUST_USE int film_shapes(const struct effect *effect, const char *list, struct film_options options,
                         struct bytes *ret, struct problem *problem);
