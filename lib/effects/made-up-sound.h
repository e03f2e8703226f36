/* What effects hear in a picture: a drum loop and a tune, at 120 beats a minute. */
#pragma once

#include "lib/effects/effect.h"

struct levels made_up_levels(usec_t now);

/* Renders the effect over black. The moment starts zeroed, and lasts from call to call. */
void render_to_made_up_sound(const struct effect *effect, const struct layout *layout,
                             struct moment *moment, usec_t time, struct color *pixels);
