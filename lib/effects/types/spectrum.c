/* A band for each LED, shown by brightness; or in a grid, a bar for each column. */
#include <errno.h>
#include <math.h>

#include "lib/effects/effect-type.h"
#include "lib/effects/types/bar.h"

struct spectrum {
	double low, high; /* in hertz */
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct spectrum, member)
static const struct key keys[] = {
	{ "low",  &key_real, FIELD(low),  "40Hz",  RANGE(UNIT_HERTZ, "20Hz", "20kHz") },
	{ "high", &key_real, FIELD(high), "16kHz", RANGE(UNIT_HERTZ, "20Hz", "20kHz") },
	{ 0 },
};
/* clang-format on */

static int check(const struct effect *effect, struct problem *problem)
{
	const struct spectrum *spectrum = effect->data;

	if (spectrum->low >= spectrum->high)
		return problem_set(problem, -EINVAL, "low must be below high");
	if (spectrum->low >= LEVELS_HIGH_HZ || spectrum->high <= LEVELS_LOW_HZ)
		return problem_set(problem, -EINVAL,
		                   "low and high must take in some of 40Hz to 16kHz");
	return 0;
}

static bool follows_sound(const struct effect *effect UNUSED)
{
	return true;
}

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
	const struct spectrum *spectrum = effect->data;
	const struct axis *colored = layout->across.steps > 1 ? &layout->across : &layout->along;
	float low = band_at(spectrum->low);
	float width = (band_at(spectrum->high) - low) / (float)layout->along.steps;

	for (size_t i = 0; i < layout->count; i++) {
		float from = low + layout->along.slots[i] * width;
		float fill = bar_fill(&layout->across, i,
		                      loudest(moment_levels(moment), from, from + width));

		pixels[i] = bar_color(effect->background,
		                      palette_at(&effect->colors, axis_place(colored, i)), fill);
	}
	return USEC_NEVER;
}

const struct effect_type effect_spectrum = {
	.name = "spectrum",
	.shared_keys = SHARED_COLORS | SHARED_BACKGROUND,
	.keys = keys,
	.data_size = sizeof(struct spectrum),
	.layout = LAYOUT_GRID,
	.render = render,
	.check = check,
	.follows_sound = follows_sound,
};
