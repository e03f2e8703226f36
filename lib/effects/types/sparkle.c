/*
 * Sparks that flare and die away. Each LED has two lanes of time slots, of unrelated lengths so
 * that no beat shows, and a hash decides what each slot holds. So it needs no memory.
 */
#include <math.h>

#include "lib/effects/effect.h"

#define LANES 2
#define ATTACK 0.2F /* the share of a spark's life in which it flares */
#define FAINTEST 0.6F

/* The finaliser of SplitMix64. */
static uint64_t hash(uint64_t x)
{
	x += UINT64_C(0x9e3779b97f4a7c15);
	x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
	return x ^ x >> 31;
}

/* One of four independent numbers in [0, 1) from a hash. */
static float dice(uint64_t bits, unsigned which)
{
	return (float)(bits >> 16 * which & 0xffff) / 0x10000;
}

static float envelope(float age)
{
	float x = age < ATTACK ? age / ATTACK : (1 - age) / (1 - ATTACK);

	return x * x * (3 - 2 * x);
}

static usec_t cycle(const struct effect *effect)
{
	return effect->decay;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	/* So that `density` is the chance of a spark in either lane. */
	float chance = 1 - sqrtf(1 - (float)effect->density);
	usec_t steady = effect->decay;

	for (size_t i = 0; i < layout->count; i++) {
		pixels[i] = effect->background;
		for (unsigned lane = 0; lane < LANES; lane++) {
			uint64_t seed = hash(i * LANES + lane);
			double stretch = 0.7 + 0.3 * lane + 0.2 * dice(seed, 0);
			usec_t life = (usec_t)ceil((double)effect->decay * stretch);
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
	return effect->density > 0 ? moment->time + steady : USEC_NEVER;
}

const struct effect_type effect_sparkle = { .name = "sparkle", .render = render, .cycle = cycle };
