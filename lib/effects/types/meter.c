/* A bar that shows a value or a sound level. A lone LED shows it by brightness and colour. */
#include "lib/effects/types/bar.h"
#include "lib/effects/effect.h"

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct axis *axis = &layout->along;
	float reading = effect_reading(effect, moment);
	bool holding = axis->steps > 1 && moment->peak > reading;

	for (size_t i = 0; i < layout->count; i++) {
		float place = axis->steps > 1 ? axis_place(axis, i) : reading;
		float fill = bar_fill(axis, i, reading);

		if (holding && bar_ends_at(axis, i, moment->peak))
			fill = 1;
		pixels[i] = bar_color(effect->background, palette_at(&effect->colors, place), fill);
	}
	return holding ? moment->peak_time + effect->peak_hold : USEC_NEVER;
}

const struct effect_type effect_meter = { .name = "meter", .render = render };
