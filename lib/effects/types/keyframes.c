/* A loop through colours at set points of a period. `spread` delays each LED by its place. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/effects/effect-type.h"
#include "lib/effects/types/dice.h"
#include "lib/effects/types/ease.h"
#include "lib/util/memory.h"

#define FASTEST_LANE \
	0.5 /* with full scatter, by this share of the usual pace; or as much slower \
	     */

struct keyframes {
	struct palette keys;
	usec_t period;
	enum {
		EASING_LINEAR,
		EASING_SMOOTH,
		EASING_STEP
	} easing;
	double spread, scatter;
	bool bounce;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct keyframes, member)
static const struct key keys[] = {
	{ "keys",    &key_keyframes, FIELD(keys) },
	{ "period",  &key_time,      FIELD(period),  "2s",     TIME_FROM("1ms") },
	{ "easing",  &key_word,      FIELD(easing),  "linear", .choices = "linear|smooth|step" },
	{ "spread",  &key_real,      FIELD(spread),  "0",      RANGE(UNIT_FRACTION, "0", "10000") },
	{ "bounce",  &key_boolean,   FIELD(bounce),  "no" },
	{ "scatter", &key_real,      FIELD(scatter), "0%",     PERCENTAGE },
	{ 0 },
};
/* clang-format on */

/* The stretch between two keys. The last one runs on to the first key of the next turn. */
struct segment {
	const struct stop *from, *to;
	usec_t start, end;
};

static int check(const struct effect *effect, struct problem *problem)
{
	const struct keyframes *keyframes = effect->data;

	if (keyframes->keys.count == 0 && effect->colors.count == 0)
		return problem_set(problem, -EINVAL,
		                   "keyframes need 'keys', such as 'keys = 0%% red, 50%% blue'");
	return 0;
}

static bool colors_replace_keys(const struct effect *effect)
{
	const struct keyframes *keyframes = effect->data;

	return effect->colors.count > 0 && !palette_mentions_color(&keyframes->keys);
}

/* Keys that end at 100% do not lead back to the first, so neither do the colours in their place. */
static void prepare(struct effect *effect)
{
	struct palette *stops = &((struct keyframes *)effect->data)->keys;
	size_t count = effect->colors.count;

	if (!colors_replace_keys(effect))
		return;

	bool ends = count > 1 && stops->count > 0 && stops->stops[stops->count - 1].at == 1;

	free(stops->stops);
	*stops = (struct palette){ xmemdup(effect->colors.stops, count * sizeof(struct stop)),
		                   count };
	for (size_t i = 0; i < count; i++)
		stops->stops[i].at = (double)i / (double)(count - ends);
}

static const char *why_unused(const struct effect *effect, const char *key)
{
	const struct keyframes *keyframes = effect->data;

	if (keyframes->spread == 0 && choice_find("direction|bounce|scatter", key) >= 0)
		return "it goes with spread";
	if (strcmp(key, "keys") == 0 && colors_replace_keys(effect))
		return "'colors' takes the place of keys that lack the word 'color'";
	return NULL;
}

static usec_t cycle(const struct effect *effect)
{
	const struct keyframes *keyframes = effect->data;

	return keyframes->period;
}

/* The turns after which the word `color` is the same again. */
static size_t color_turns(const struct effect *effect)
{
	return colors_replace_keys(effect) ? 1 : MAX(effect->colors.count, 1);
}

static usec_t loop(const struct effect *effect)
{
	const struct keyframes *keyframes = effect->data;

	return keyframes->scatter > 0 ? USEC_NEVER : cycle(effect) * (usec_t)color_turns(effect);
}

static usec_t time_of(const struct keyframes *keyframes, const struct stop *key)
{
	return (usec_t)(key->at * (double)keyframes->period + 0.5);
}

static struct segment find_segment(const struct keyframes *keyframes, usec_t time)
{
	const struct stop *first = keyframes->keys.stops, *last = first + keyframes->keys.count - 1;
	const struct stop *key = first;

	if (time < time_of(keyframes, first))
		return (struct segment){ last, first, time_of(keyframes, last) - keyframes->period,
			                 time_of(keyframes, first) };
	while (key < last && time >= time_of(keyframes, key + 1))
		key++;
	if (key == last)
		return (struct segment){ last, first, time_of(keyframes, last),
			                 time_of(keyframes, first) + keyframes->period };
	return (struct segment){ key, key + 1, time_of(keyframes, key),
		                 time_of(keyframes, key + 1) };
}

/* The colour at a time, which may be negative. Lowers `steady` to how long that colour lasts. */
static struct color color_at(const struct effect *effect, bool changes_color, usec_t time,
                             usec_t *steady)
{
	const struct keyframes *keyframes = effect->data;
	int64_t turn = time / keyframes->period - (time % keyframes->period < 0);

	time -= turn * keyframes->period;

	struct segment segment = find_segment(keyframes, time);
	struct stop from, to;

	if (changes_color) {
		bool is_early = time < time_of(keyframes, keyframes->keys.stops);

		from = stop_in_turn(effect, segment.from, turn - is_early);
		to = stop_in_turn(effect, segment.to,
		                  turn + (segment.to <= segment.from && !is_early));
		segment.from = &from;
		segment.to = &to;
	}
	if (keyframes->easing == EASING_STEP ||
	    color_equal(segment.from->color, segment.to->color)) {
		*steady = MIN(*steady, segment.end - time);
		return segment.from->color;
	}

	float amount = (float)(time - segment.start) / (float)(segment.end - segment.start);

	if (keyframes->easing == EASING_SMOOTH)
		amount = ease(amount);
	*steady = 0;
	return stop_mix(segment.from, segment.to, amount);
}

/* With `scatter`, each lane has its own start and pace. */
static usec_t lane_time(const struct keyframes *keyframes, float lane, usec_t time)
{
	uint64_t bits = hash((uint64_t)lrintf(lane));
	double ahead = (double)time * FASTEST_LANE * (2 * dice(bits, 0) - 1) +
	               (double)keyframes->period * dice(bits, 1);

	return time + llrint(keyframes->scatter * ahead);
}

static struct color stronger(struct color a, struct color b)
{
	return color_peak(a) * (1 - a.clear) >= color_peak(b) * (1 - b.clear) ? a : b;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct keyframes *keyframes = effect->data;
	double lag_per_slot = keyframes->spread * (double)keyframes->period / layout->along.steps;
	usec_t steady = keyframes->period, time = moment->time;
	bool changes_color = color_turns(effect) > 1;

	for (size_t i = 0; i < layout->count; i++) {
		double slot = layout->along.slots[i];

		if (keyframes->scatter > 0)
			time = lane_time(keyframes, layout->across.slots[i], moment->time);
		pixels[i] = color_at(effect, changes_color, time - llrint(slot * lag_per_slot),
		                     &steady);
		if (!keyframes->bounce)
			continue;

		/* The way back is as if the target went on, folded over itself. */
		usec_t back = time - llrint((2.0 * layout->along.steps - 1 - slot) * lag_per_slot);

		pixels[i] = stronger(pixels[i], color_at(effect, changes_color, back, &steady));
	}
	if (keyframes->keys.count == 1 && !changes_color)
		return USEC_NEVER;
	return moment->time + (usec_t)((double)steady / (1 + keyframes->scatter * FASTEST_LANE));
}

const struct effect_type effect_keyframes = {
	.name = "keyframes",
	.shared_keys = SHARED_COLORS | SHARED_DIRECTION,
	.keys = keys,
	.data_size = sizeof(struct keyframes),
	.render = render,
	.check = check,
	.prepare = prepare,
	.why_unused = why_unused,
	.cycle = cycle,
	.loop = loop,
};
