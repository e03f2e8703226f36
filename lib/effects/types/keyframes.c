/* A loop through colours at set points of a period. `spread` delays each LED by its place. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/effects/effect-type.h"
#include "lib/util/memory.h"

struct keyframes {
	struct palette keys;
	usec_t period;
	enum {
		EASING_LINEAR,
		EASING_SMOOTH,
		EASING_STEP
	} easing;
	double spread;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct keyframes, member)
static const struct key keys[] = {
	{ "keys",   &key_keyframes, FIELD(keys) },
	{ "period", &key_time,      FIELD(period), "2s",     TIME_FROM("1ms") },
	{ "easing", &key_word,      FIELD(easing), "linear", .choices = "linear|smooth|step" },
	{ "spread", &key_real,      FIELD(spread), "0",      RANGE(UNIT_FRACTION, "0", "10000") },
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

	if (strcmp(key, "direction") == 0 && keyframes->spread == 0)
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

static usec_t loop(const struct effect *effect)
{
	return cycle(effect) *
	       (usec_t)(colors_replace_keys(effect) ? 1 : MAX(effect->colors.count, 1));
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

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct keyframes *keyframes = effect->data;
	double lag_per_slot = keyframes->spread * (double)keyframes->period / layout->along.steps;
	usec_t steady = keyframes->period;
	bool changes_color = loop(effect) > keyframes->period;

	for (size_t i = 0; i < layout->count; i++) {
		usec_t time = moment->time - llrint(layout->along.slots[i] * lag_per_slot);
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
			pixels[i] = segment.from->color;
			steady = MIN(steady, segment.end - time);
			continue;
		}

		float amount = (float)(time - segment.start) / (float)(segment.end - segment.start);

		if (keyframes->easing == EASING_SMOOTH)
			amount = amount * amount * (3 - 2 * amount);
		pixels[i] = stop_mix(segment.from, segment.to, amount);
		steady = 0;
	}
	return keyframes->keys.count > 1 || changes_color ? moment->time + steady : USEC_NEVER;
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
