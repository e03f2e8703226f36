/* A loop through colours at set points of a period. Each LED lags by its share of `spread`. */
#include <math.h>

#include "lib/effects/effect.h"

/* The stretch between two keys. The last one runs on to the first key of the next turn. */
struct segment {
	const struct stop *from, *to;
	usec_t start, end;
};

static usec_t cycle(const struct effect *effect)
{
	return effect->period;
}

static usec_t time_of(const struct effect *effect, const struct stop *key)
{
	return (usec_t)(key->at * (double)effect->period + 0.5);
}

static struct segment find_segment(const struct effect *effect, usec_t time)
{
	const struct stop *first = effect->keys.stops, *last = first + effect->keys.count - 1;
	const struct stop *key = first;

	if (time < time_of(effect, first))
		return (struct segment){ last, first, time_of(effect, last) - effect->period,
			                 time_of(effect, first) };
	while (key < last && time >= time_of(effect, key + 1))
		key++;
	if (key == last)
		return (struct segment){ last, first, time_of(effect, last),
			                 time_of(effect, first) + effect->period };
	return (struct segment){ key, key + 1, time_of(effect, key), time_of(effect, key + 1) };
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	double lag_per_slot = effect->spread * (double)effect->period / layout->along.steps;
	usec_t steady = effect->period;

	for (size_t i = 0; i < layout->count; i++) {
		usec_t time = (moment->time - llrint(layout->along.slots[i] * lag_per_slot)) %
		              effect->period;

		if (time < 0)
			time += effect->period;

		struct segment segment = find_segment(effect, time);

		if (effect->easing == EASING_STEP ||
		    color_equal(segment.from->color, segment.to->color)) {
			pixels[i] = segment.from->color;
			steady = MIN(steady, segment.end - time);
			continue;
		}

		float amount = (float)(time - segment.start) / (float)(segment.end - segment.start);

		if (effect->easing == EASING_SMOOTH)
			amount = amount * amount * (3 - 2 * amount);
		pixels[i] = stop_mix(segment.from, segment.to, amount);
		steady = 0;
	}
	return effect->keys.count > 1 ? moment->time + steady : USEC_NEVER;
}

const struct effect_type effect_keyframes = {
	.name = "keyframes",
	.render = render,
	.cycle = cycle,
	.loop = cycle,
};
