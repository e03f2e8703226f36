/*
 * Smooth, random patches that drift and change. Each corner of a lattice in place and time has a
 * hashed value, and an LED mixes those around it. A second, finer lattice adds the detail, and
 * drifts at another pace so that neither shows through.
 */
#include <math.h>

#include "lib/effects/effect-type.h"
#include "lib/effects/types/ease.h"

#define DETAIL 0.3F /* the finer lattice's share */
#define CONTRAST 2.0F
#define ENDLESS 4096 /* the cells after which a lattice repeats, where it need not close */

/* A full taper mixes in this share of a slope from ROOT to TIP. Past 0 and 1, colours level off. */
#define TAPER_SHARE 0.6F
#define ROOT 1.3F
#define TIP (-0.7F)

struct noise {
	double size, stretch, taper;
	usec_t period;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct noise, member)
static const struct key keys[] = {
	{ "size",    &key_real, FIELD(size),    "4",  RANGE(UNIT_FRACTION, "0.1", "1000") },
	{ "stretch", &key_real, FIELD(stretch), "1",  RANGE(UNIT_FRACTION, "0.1", "10") },
	{ "taper",   &key_real, FIELD(taper),   "0%", PERCENTAGE },
	{ "period",  &key_time, FIELD(period),  "2s", TIME_FROM("1ms") },
	{ 0 },
};
/* clang-format on */

/* A place on one axis: the cells on either side, and how much the second counts. */
struct between {
	uint32_t low, high;
	float weight;
};

/* How a lattice lies along one axis of the target. */
struct ruler {
	float start, pitch; /* the first slot's place, and the step to the next, in cells */
	uint32_t cells;     /* after which it repeats */
};

struct lattice {
	struct ruler along, across;
	struct between time;
};

static float mix(float from, float to, float weight)
{
	return from + (to - from) * weight;
}

static struct between locate(const struct ruler *ruler, float slot)
{
	float place = ruler->start + slot * ruler->pitch;
	uint32_t cell = (uint32_t)place, low = cell % ruler->cells;

	return (struct between){ low, low + 1 < ruler->cells ? low + 1 : 0,
		                 ease(place - (float)cell) };
}

/* From 0 to 1. */
static float corner(uint32_t x, uint32_t y, uint32_t time)
{
	uint32_t bits = x * 0x9e3779b1 + y * 0x85ebca77 + time * 0xc2b2ae3d;

	bits = (bits ^ bits >> 15) * 0x2c1b3c6d;
	bits = (bits ^ bits >> 12) * 0x297a2d39;
	return (float)(bits >> 8) / 0x1000000;
}

static inline float plane(struct between x, struct between y, uint32_t time)
{
	return mix(mix(corner(x.low, y.low, time), corner(x.high, y.low, time), x.weight),
	           mix(corner(x.low, y.high, time), corner(x.high, y.high, time), x.weight),
	           y.weight);
}

static float sample(const struct lattice *lattice, const struct layout *layout, size_t led)
{
	struct between x = locate(&lattice->along, layout->along.slots[led]);
	struct between y = locate(&lattice->across, layout->across.slots[led]);

	return mix(plane(x, y, lattice->time.low), plane(x, y, lattice->time.high),
	           lattice->time.weight);
}

/* `size` counts slots and `drift` cells. An axis that may be a circle takes whole cells. */
static struct ruler lay_ruler(const struct axis *axis, double size, double drift, bool may_close)
{
	bool closes = may_close && axis->steps >= 1.5 * size;
	double cells = closes ? round(axis->steps / size) : ENDLESS;

	return (struct ruler){ (float)(cells - fmod(drift, cells)),
		               (float)(closes ? cells / axis->steps : 1 / size), (uint32_t)cells };
}

/* `size` counts LEDs, and `drift` and `age` cells. */
static struct lattice lay_lattice(const struct effect *effect, const struct layout *layout,
                                  double size, double drift, double age)
{
	const struct noise *noise = effect->data;
	bool goes_round = effect->direction >= DIRECTION_CLOCKWISE;
	bool is_polar = effect->direction >= DIRECTION_IN;
	uint32_t generation = (uint32_t)(int64_t)age;

	/* A grid has several different radii and angles for each LED's width. */
	if (is_polar)
		size *= sqrt((double)layout->along.steps * layout->across.steps /
		             (double)MAX(layout->count, 1));
	return (struct lattice){
		lay_ruler(&layout->along, size * noise->stretch, drift,
		          goes_round || layout->across.steps == 1),
		lay_ruler(&layout->across, size, 0.75, is_polar && !goes_round),
		{ generation, generation + 1, ease((float)(age - floor(age))) },
	};
}

/* Mixed values crowd around the middle. What is pushed past an end turns back, so none is flat. */
static float spread(float value)
{
	return 1 - fabsf(1 - fabsf(0.5F + (value - 0.5F) * CONTRAST));
}

static usec_t cycle(const struct effect *effect)
{
	const struct noise *noise = effect->data;

	return noise->period;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct noise *noise = effect->data;
	double turns = (double)moment->time / (double)noise->period;
	struct lattice coarse = lay_lattice(effect, layout, noise->size, turns, turns * 0.43 + 3);
	struct lattice fine =
		lay_lattice(effect, layout, noise->size / 2, turns * 1.3, turns * 0.71 + 99.5);
	float taper = (float)noise->taper;

	for (size_t i = 0; i < layout->count; i++) {
		float value = mix(sample(&coarse, layout, i), sample(&fine, layout, i), DETAIL);
		float place = (layout->along.slots[i] + 0.25F) / (float)layout->along.steps;

		value = mix(spread(value), mix(ROOT, TIP, place), taper * TAPER_SHARE);
		pixels[i] = effect->colors.count > 1
		                    ? palette_at(&effect->colors, value)
		                    : color_scale(effect->color, CLAMP(value, 0, 1));
	}
	return moment->time;
}

const struct effect_type effect_noise = {
	.name = "noise",
	.shared_keys = SHARED_COLORS | SHARED_DIRECTION,
	.layout = LAYOUT_FIELD,
	.keys = keys,
	.data_size = sizeof(struct noise),
	.render = render,
	.cycle = cycle,
};
