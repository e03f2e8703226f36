/* One colour, or a gradient over the target. */
#include <string.h>

#include "lib/effects/effect-type.h"

static const char *why_unused(const struct effect *effect, const char *key)
{
	if (strcmp(key, "direction") == 0 && effect->colors.count < 2)
		return "it goes with several colors";
	return NULL;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment UNUSED, struct color *pixels)
{
	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = palette_at(&effect->colors, axis_place(&layout->along, i));
	return USEC_NEVER;
}

const struct effect_type effect_solid = {
	.name = "solid",
	.shared_keys = SHARED_COLORS | SHARED_DIRECTION,
	.render = render,
	.why_unused = why_unused,
};
