/*
 * Delay, then rise, hold, fall and rest, over and over. The ramps are straight to the eye, as
 * the chips' own are said to be, so a breath looks the same whichever of the two runs it.
 */
#include "lib/effects/effect.h"

struct phase {
	float level;
	uint64_t breath;
	usec_t steady; /* how long the level stays as it is */
};

static usec_t cycle(const struct effect *effect)
{
	if (effect->hold == USEC_NEVER)
		return USEC_NEVER;
	return effect->rise + effect->hold + effect->fall + effect->rest;
}

static usec_t loop(const struct effect *effect)
{
	return effect->hold == USEC_NEVER ? USEC_NEVER
	                                  : cycle(effect) * (usec_t)effect->colors.count;
}

static usec_t breathe_delay(const struct effect *effect, size_t led, unsigned part)
{
	return effect->delay + (usec_t)led * effect->stagger + part * effect->channel_stagger;
}

static usec_t lead_in(const struct effect *effect, const struct layout *layout)
{
	return breathe_delay(effect, MAX(layout->count, 1) - 1, 2);
}

static struct phase find_phase(const struct effect *effect, usec_t time, unsigned stop_after)
{
	if (time < 0)
		return (struct phase){ .steady = -time };

	uint64_t breath = time / cycle(effect);

	if ((effect->repeat && breath >= effect->repeat) || (stop_after && breath >= stop_after))
		return (struct phase){ .steady = USEC_NEVER };

	time %= cycle(effect);
	if (time < effect->rise)
		return (struct phase){ (float)time / (float)effect->rise, breath, 0 };
	time -= effect->rise;
	if (effect->hold == USEC_NEVER)
		return (struct phase){ 1, breath, USEC_NEVER };
	if (time < effect->hold)
		return (struct phase){ 1, breath, effect->hold - time };
	time -= effect->hold;
	if (time < effect->fall)
		return (struct phase){ 1 - (float)time / (float)effect->fall, breath, 0 };
	time -= effect->fall;
	return (struct phase){ 0, breath, effect->rest - time };
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	usec_t steady = USEC_NEVER;

	for (size_t i = 0; i < layout->count; i++) {
		struct color parts[3];

		for (unsigned part = 0; part < 3; part++) {
			usec_t time = moment->time - breathe_delay(effect, i, part);
			struct phase phase = find_phase(effect, time, moment->stop_after);
			const struct stop *peak =
				&effect->colors.stops[phase.breath % effect->colors.count];

			parts[part] = color_scale(peak->color, phase.level);
			steady = MIN(steady, phase.steady);
		}
		pixels[i] = (struct color){ parts[0].r, parts[1].g, parts[2].b };
	}
	return steady == USEC_NEVER ? USEC_NEVER : moment->time + steady;
}

const struct effect_type effect_breathe = {
	.name = "breathe",
	.render = render,
	.cycle = cycle,
	.loop = loop,
	.lead_in = lead_in,
};
