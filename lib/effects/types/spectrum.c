/* A band for each LED, shown by brightness; or in a grid, a bar for each column. */
#include <math.h>

#include "lib/effects/types/bar.h"
#include "lib/effects/effect.h"

/* Where a frequency lies among the analysis's bands. */
static float band_at(double hertz)
{
	return (float)(LEVELS_BAND_COUNT * log(hertz / LEVELS_LOW_HZ) /
	               log(LEVELS_HIGH_HZ / LEVELS_LOW_HZ));
}

static float loudest(const struct levels *levels, float from, float to)
{
	long first = lrintf(from), end = lrintf(to);

	if (first >= end)
		first = (long)((from + to) / 2);
	first = CLAMP(first, 0, LEVELS_BAND_COUNT - 1);

	float level = levels->bands[first];

	for (long band = first + 1; band < MIN(end, LEVELS_BAND_COUNT); band++)
		level = MAX(level, levels->bands[band]);
	return level;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct axis *colored = layout->rows.steps > 1 ? &layout->rows : &layout->along;
	float low = band_at(effect->low);
	float width = (band_at(effect->high) - low) / (float)layout->along.steps;

	for (size_t i = 0; i < layout->count; i++) {
		float from = low + layout->along.slots[i] * width;
		float fill =
			bar_fill(&layout->rows, i, loudest(moment->levels, from, from + width));

		pixels[i] = bar_color(effect->background,
		                      palette_at(&effect->colors, axis_place(colored, i)), fill);
	}
	return USEC_NEVER;
}

const struct effect_type effect_spectrum = { .name = "spectrum",
	                                     .render = render,
	                                     .wants_grid = true };
