/*
 * Sparks that flare and fade. Each LED has two lanes of time slots, whose lengths differ so that no
 * rhythm shows. A hash of the slot decides whether it holds a spark, so the effect keeps no state.
 */
#include <math.h>

#include "lib/effects/effect-type.h"
#include "lib/effects/types/dice.h"
#include "lib/effects/types/ease.h"

#define LANES 2
#define ATTACK 0.2F /* the share of a spark's life in which it flares */
#define FAINTEST 0.6F

struct sparkle {
	double density;
	usec_t decay;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct sparkle, member)
static const struct key keys[] = {
	{ "density", &key_real, FIELD(density), "30%", PERCENTAGE },
	{ "decay",   &key_time, FIELD(decay),   "1s",  TIME_FROM("1ms") },
	{ 0 },
};
/* clang-format on */

static float envelope(float age)
{
	return ease(age < ATTACK ? age / ATTACK : (1 - age) / (1 - ATTACK));
}

static usec_t cycle(const struct effect *effect)
{
	const struct sparkle *sparkle = effect->data;

	return sparkle->decay;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct sparkle *sparkle = effect->data;
	/* The chance for one lane, such that `density` is the chance for at least one of the two.
	 */
	float chance = 1 - sqrtf(1 - (float)sparkle->density);
	usec_t steady = sparkle->decay;

	for (size_t i = 0; i < layout->count; i++) {
		pixels[i] = effect->background;
		for (unsigned lane = 0; lane < LANES; lane++) {
			uint64_t seed = hash(i * LANES + lane);
			double stretch = 0.7 + 0.3 * lane + 0.2 * dice(seed, 0);
			usec_t life = (usec_t)ceil((double)sparkle->decay * stretch);
			usec_t time = moment->time + (usec_t)(dice(seed, 1) * (double)life);
			uint64_t spark = hash(seed + (uint64_t)(time / life));

			if (dice(spark, 0) >= chance) {
				steady = MIN(steady, life - time % life);
				continue;
			}

			size_t color = (size_t)(dice(spark, 1) * (float)effect->colors.count);
			float strength = FAINTEST + (1 - FAINTEST) * dice(spark, 2);

			pixels[i] =
				color_mix(pixels[i], effect->colors.stops[color].color,
			                  strength * envelope((float)(time % life) / (float)life));
			steady = 0;
		}
	}
	return sparkle->density > 0 ? moment->time + steady : USEC_NEVER;
}

const struct effect_type effect_sparkle = {
	.name = "sparkle",
	.shared_keys = SHARED_COLORS | SHARED_BACKGROUND,
	.keys = keys,
	.data_size = sizeof(struct sparkle),
	.render = render,
	.cycle = cycle,
};
