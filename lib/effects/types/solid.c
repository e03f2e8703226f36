/* One colour, or a gradient over the target. */
#include "lib/effects/effect.h"

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	(void)moment;
	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = palette_at(&effect->colors, axis_place(&layout->along, i));
	return USEC_NEVER;
}

const struct effect_type effect_solid = { .name = "solid", .render = render };
