/* Compiles a breath to the times T0 to T4 of each group of three channels. */
#include "protocol/chips/is31fl319x/program.h"

#include <errno.h>
#include <string.h>

#include "lib/value/value.h"
#include "protocol/chips/chip.h"

#define GROUP_SIZE IS31FL319X_GROUP_SIZE

/* The animation's own times for one group, without those that its mode has no use for. */
static struct group_breath wanted_times(const struct animation_breath *breath, unsigned first)
{
	bool holds = breath->mode == BREATH_HOLD;
	struct group_breath group = { .mode = breath->mode,
		                      .rise = breath->rise,
		                      .hold = holds ? 0 : breath->hold,
		                      .fall = holds ? breath->rise : breath->fall };

	for (unsigned i = 0; i < GROUP_SIZE; i++) {
		group.delay[i] = breath->delays[first + i];
		group.rest[i] = breath->mode == BREATH_LOOP ? breath->rest : 0;
	}
	return group;
}

static void note_miss(struct problem *misses, const char *key, usec_t wanted, usec_t nearest)
{
	if (!offload_time_is_near(wanted, nearest))
		text_append(misses->text, sizeof(misses->text), "%s%s = %s (not %s)",
		            misses->text[0] ? ", " : "", key,
		            value_format((double)nearest, UNIT_TIME).text,
		            value_format((double)wanted, UNIT_TIME).text);
}

static int round_to_chip(const struct chip_model *model, bool staggered, struct group_breath *group,
                         struct problem *problem)
{
	struct group_breath wanted = *group;
	struct problem misses = { "" };

	is31fl319x_nearest_breath(group);
	/* The fall is 1 or 2 times the rise. On a miss, keep the rise and suggest a new fall. */
	if (!offload_time_is_near(wanted.rise, group->rise)) {
		*group = wanted;
		group->fall = CLAMP(wanted.fall, wanted.rise, 2 * wanted.rise);
		is31fl319x_nearest_breath(group);
	}
	for (unsigned i = 0; i < GROUP_SIZE && !misses.text[0]; i++)
		note_miss(&misses, staggered ? "delay and stagger together" : "delay",
		          wanted.delay[i], group->delay[i]);
	note_miss(&misses, "rise", wanted.rise, group->rise);
	if (group->mode != BREATH_HOLD) {
		note_miss(&misses, "hold", wanted.hold, group->hold);
		note_miss(&misses, "fall", wanted.fall, group->fall);
	}
	if (group->mode == BREATH_LOOP)
		note_miss(&misses, "rest", wanted.rest[0], group->rest[0]);
	if (misses.text[0])
		return problem_set(problem, -EOPNOTSUPP, "the nearest times that the %s has are %s",
		                   model->name, misses.text);
	return 0;
}

/* The time from the start of a breath to its end, or to its peak if it holds. */
static usec_t length_of(const struct group_breath *group)
{
	if (group->mode == BREATH_HOLD)
		return group->rise;
	return group->rise + group->hold + group->fall + group->rest[0];
}

/* The host changes the colour on the edge of V_BM, so every LED must be dark at that moment. */
static int choose_mark(const struct chip_model *model, const struct animation *animation,
                       unsigned *channel, struct problem *problem)
{
	if (!animation->has_mark_line)
		return problem_set(problem, -EOPNOTSUPP,
		                   "a breath of several colours needs mark-gpio on chip '%s'",
		                   animation->chip_name);
	if (animation->breath.staggered)
		return problem_set(problem, -EOPNOTSUPP,
		                   "a staggered breath is never all dark, to change its colour");
	*channel = animation->mark_channel;
	for (unsigned i = 0; i < model->channels && *channel == 0; i++)
		*channel = animation->channels[i] ? i + 1 : 0;
	if (*channel > 0 && !animation->channels[*channel - 1])
		return problem_set(problem, -EOPNOTSUPP, "mark-channel %u is not in the target",
		                   *channel);
	return 0;
}

static int compile(const struct chip_model *model, const struct animation *animation, void *data,
                   struct program_facts *facts, struct problem *problem)
{
	const struct animation_breath *breath = &animation->breath;
	struct is31fl319x_program *program = data;

	*facts = (struct program_facts){ .rate = 1,
		                         .uses_mark = breath->changes_color,
		                         .group_size = GROUP_SIZE,
		                         .group_name = "group of three channels",
		                         .rule = OTHERS_MUST_BE_DARK };
	for (unsigned first = 0; first < model->channels; first += GROUP_SIZE) {
		if (!memchr(&animation->channels[first], true, GROUP_SIZE))
			continue;

		struct group_breath wanted = wanted_times(breath, first), group = wanted;
		int r = round_to_chip(model, breath->staggered, &group, problem);

		if (r < 0)
			return r;
		program->breaths[first / GROUP_SIZE] = group;
		facts->loop_time = breath->mode == BREATH_LOOP ? length_of(&group) : 0;
		if (length_of(&group) > 0)
			facts->rate = (double)length_of(&wanted) / (double)length_of(&group);
	}
	return facts->uses_mark ? choose_mark(model, animation, &program->mark_channel, problem)
	                        : 0;
}

/* The fields are copied one by one, so that the padding stays zero and scenes compare equal. */
static void merge(void *sum_data, const void *data)
{
	const struct is31fl319x_program *program = data;
	struct is31fl319x_program *sum = sum_data;

	for (size_t i = 0; i < IS31FL319X_MAX_GROUPS; i++) {
		const struct group_breath *from = &program->breaths[i];
		struct group_breath *to = &sum->breaths[i];

		if (from->mode == BREATH_OFF)
			continue;
		to->mode = from->mode;
		to->rise = from->rise;
		to->hold = from->hold;
		to->fall = from->fall;
		memcpy(to->delay, from->delay, sizeof(to->delay));
		memcpy(to->rest, from->rest, sizeof(to->rest));
	}
	sum->mark_channel |= program->mark_channel;
}

static bool same_breath(const struct group_breath *a, const struct group_breath *b)
{
	return a->mode == b->mode && a->rise == b->rise && a->hold == b->hold &&
	       a->fall == b->fall && memcmp(a->delay, b->delay, sizeof(a->delay)) == 0 &&
	       memcmp(a->rest, b->rest, sizeof(a->rest)) == 0;
}

static bool includes(const void *sum_data, const void *data)
{
	const struct is31fl319x_program *sum = sum_data, *program = data;

	for (size_t i = 0; i < IS31FL319X_MAX_GROUPS; i++)
		if (program->breaths[i].mode != BREATH_OFF &&
		    !same_breath(&program->breaths[i], &sum->breaths[i]))
			return false;
	return true;
}

const struct chip_offload is31fl319x_offload = {
	.name = "breathing",
	.takes = ANIMATION_BREATH,
	.program_size = sizeof(struct is31fl319x_program),
	.compile = compile,
	.merge = merge,
	.includes = includes,
};
