/*
 * A delay, and then rise, hold, fall and rest, repeated. The ramps are linear to the eye, as the
 * datasheets say of the chips' own, so a breath looks the same in software and on a chip.
 */
#include <errno.h>

#include "lib/effects/effect-type.h"

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct breath, member)
static const struct key keys[] = {
	{ "delay",           &key_time, FIELD(delay),           "0",      TIME_FROM("0") },
	{ "rise",            &key_time, FIELD(rise),            "1040ms", TIME_FROM("0") },
	{ "hold",            &key_time, FIELD(hold),            "0",      TIME_FROM("0"), .special = "forever" },
	{ "fall",            &key_time, FIELD(fall),            "1040ms", TIME_FROM("0") },
	{ "rest",            &key_time, FIELD(rest),            "0",      TIME_FROM("0") },
	{ "stagger",         &key_time, FIELD(stagger),         "0",      TIME_FROM("0") },
	{ "channel-stagger", &key_time, FIELD(channel_stagger), "0",      TIME_FROM("0") },
	{ 0 },
};
/* clang-format on */

struct phase {
	float level;
	uint64_t turn;
	usec_t steady; /* how long the level stays as it is */
};

static usec_t cycle(const struct effect *effect)
{
	const struct breath *breath = effect->data;

	if (breath->hold == USEC_NEVER)
		return USEC_NEVER;
	return breath->rise + breath->hold + breath->fall + breath->rest;
}

static usec_t loop(const struct effect *effect)
{
	usec_t turn = cycle(effect);

	return turn == USEC_NEVER ? USEC_NEVER : turn * (usec_t)effect->colors.count;
}

static usec_t lead_in(const struct effect *effect, const struct layout *layout)
{
	return breath_delay(effect->data, MAX(layout->count, 1) - 1, 2);
}

static struct breath as_breath(const struct effect *effect)
{
	struct breath breath = *(const struct breath *)effect->data;

	breath.colors = &effect->colors;
	return breath;
}

/* Stays in the same stretch of the breath, so that the level does not jump. */
static usec_t match_phase(const struct effect *effect, const struct effect *before, usec_t time)
{
	const struct breath *is = effect->data, *was = before->data;
	const usec_t lengths[][2] = { { was->rise, is->rise },
		                      { was->hold, is->hold },
		                      { was->fall, is->fall },
		                      { was->rest, is->rest } };
	usec_t start = 0;

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		usec_t old = lengths[i][0], new = lengths[i][1];

		if (old == USEC_NEVER || (new == USEC_NEVER &&time >= old))
			break;
		if (time < old && new != USEC_NEVER)
			return start + (usec_t)((double)time * (double)new / (double)old);
		if (time < old)
			break;
		time -= old;
		start += new;
	}
	return start;
}

static int check(const struct effect *effect, struct problem *problem)
{
	if (cycle(effect) == 0)
		return problem_set(problem, -EINVAL,
		                   "rise, hold, fall and rest are all 0; give one a time");
	return 0;
}

static const char *why_unused(const struct effect *effect, const char *key)
{
	if (cycle(effect) == USEC_NEVER && choice_find("repeat|fall|rest", key) >= 0)
		return "hold = forever never ends a breath";
	return NULL;
}

static struct phase find_phase(const struct effect *effect, usec_t time, unsigned stop_after)
{
	const struct breath *breath = effect->data;

	if (time < 0)
		return (struct phase){ .steady = -time };

	uint64_t turn = time / cycle(effect);

	if ((effect->repeat && turn >= effect->repeat) || (stop_after && turn >= stop_after))
		return (struct phase){ .steady = USEC_NEVER };

	time %= cycle(effect);
	if (time < breath->rise)
		return (struct phase){ (float)time / (float)breath->rise, turn, 0 };
	time -= breath->rise;
	if (breath->hold == USEC_NEVER)
		return (struct phase){ 1, turn, USEC_NEVER };
	if (time < breath->hold)
		return (struct phase){ 1, turn, breath->hold - time };
	time -= breath->hold;
	if (time < breath->fall)
		return (struct phase){ 1 - (float)time / (float)breath->fall, turn, 0 };
	time -= breath->fall;
	return (struct phase){ 0, turn, breath->rest - time };
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	usec_t steady = USEC_NEVER;

	for (size_t i = 0; i < layout->count; i++) {
		struct color parts[3];

		for (unsigned part = 0; part < 3; part++) {
			usec_t time = moment->time - breath_delay(effect->data, i, part);
			struct phase phase = find_phase(effect, time, moment->stop_after);
			const struct stop *peak =
				&effect->colors.stops[phase.turn % effect->colors.count];

			parts[part] = color_scale(peak->color, phase.level);
			steady = MIN(steady, phase.steady);
		}
		pixels[i] = (struct color){ parts[0].r, parts[1].g, parts[2].b, parts[0].clear };
	}
	return steady == USEC_NEVER ? USEC_NEVER : moment->time + steady;
}

const struct effect_type effect_breathe = {
	.name = "breathe",
	.shared_keys = SHARED_COLORS,
	.keys = keys,
	.data_size = sizeof(struct breath),
	.render = render,
	.check = check,
	.why_unused = why_unused,
	.cycle = cycle,
	.lead_in = lead_in,
	.loop = loop,
	.match_phase = match_phase,
	.as_breath = as_breath,
};
