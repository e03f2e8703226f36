/* Shows one effect after another. The time alone decides which, so it keeps no state. */
#include <errno.h>
#include <string.h>

#include "lib/effects/effect.h"
#include "lib/effects/step-key.h"
#include "lib/effects/types/dice.h"

struct sequence {
	usec_t fade;
	bool shuffle;
};

/* One showing of a step, on the sequence's clock. */
struct showing {
	size_t step;
	usec_t start, end;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct sequence, member)
static const struct key keys[] = {
	{ "step-N",    .type = &key_step },
	{ "step-fade", &key_time,    FIELD(fade),    "0", TIME_FROM("0") },
	{ "shuffle",   &key_boolean, FIELD(shuffle), "no" },
	{ 0 },
};
/* clang-format on */

static int check(const struct effect *effect, struct problem *problem)
{
	const struct sequence *sequence = effect->data;

	if (effect->step_count == 0)
		return problem_set(problem, -EINVAL,
		                   "a sequence needs 'step-1', such as 'step-1 = rainbow for 10s'");
	for (size_t i = 0; i < effect->step_count; i++) {
		if (!effect->steps[i].name)
			return problem_set(
				problem, -EINVAL,
				"step-%zu is missing; steps are numbered from 1 without a gap",
				i + 1);
		if (effect->steps[i].time == USEC_NEVER &&
		    (i + 1 < effect->step_count || sequence->shuffle))
			return problem_set(
				problem, -EINVAL,
				"step-%zu is for forever, so it must be the last, without 'shuffle'",
				i + 1);
	}
	return 0;
}

static usec_t cycle(const struct effect *effect)
{
	usec_t sum = 0;

	for (size_t i = 0; i < effect->step_count; i++) {
		if (effect->steps[i].time == USEC_NEVER)
			return USEC_NEVER;
		sum += effect->steps[i].time;
	}
	return MAX(sum, 1);
}

static const char *why_unused(const struct effect *effect, const char *key)
{
	if (strcmp(key, "repeat") == 0 && cycle(effect) == USEC_NEVER)
		return "the last step is for forever";
	return NULL;
}

static usec_t loop(const struct effect *effect)
{
	const struct sequence *sequence = effect->data;

	return sequence->shuffle || sequence->fade > 0 ? USEC_NEVER : cycle(effect);
}

/* Fisher and Yates's shuffle, with the turn as its seed. */
static void deal(size_t *order, size_t count, usec_t turn)
{
	for (size_t i = 0; i < count; i++) {
		size_t other = (size_t)(hash(hash((uint64_t)turn) + i) % (i + 1));

		order[i] = i;
		order[i] = order[other];
		order[other] = i;
	}
}

/* No step comes twice in a row, so two steps can only alternate. */
static void find_order(const struct effect *effect, usec_t turn, size_t *order)
{
	const struct sequence *sequence = effect->data;
	size_t count = effect->step_count;

	if (!sequence->shuffle || count < 3) {
		for (size_t i = 0; i < count; i++)
			order[i] = i;
		return;
	}
	deal(order, count, turn - 1);

	size_t last = order[count - 1];

	deal(order, count, turn);
	if (order[0] == last) {
		order[0] = order[1];
		order[1] = last;
	}
}

static struct showing find_showing(const struct effect *effect, usec_t time)
{
	size_t order[EFFECT_MAX_STEPS] = { 0 };
	usec_t turn = time / cycle(effect);
	struct showing showing = { .end = turn * cycle(effect) };

	find_order(effect, turn, order);
	for (size_t i = 0; showing.end <= time; i++) {
		usec_t length = effect->steps[order[i]].time;

		showing = (struct showing){ order[i], showing.end,
			                    length == USEC_NEVER ? length : showing.end + length };
	}
	return showing;
}

/* When the step's own clock began. It shares the sequence's beats, and with `sync` its clock. */
static usec_t find_origin(const struct effect *step, struct showing showing)
{
	if (step->sync && step->repeat == 0)
		return 0;
	return step->in_beats ? showing.start - showing.start % EFFECT_BEAT : showing.start;
}

static struct moment step_moment(const struct effect *step, struct showing showing,
                                 const struct moment *moment)
{
	usec_t origin = find_origin(step, showing);
	bool owns_peak = moment->peak_time >= showing.start && moment->peak_time < showing.end;

	return (struct moment){
		.time = moment->time - origin,
		.levels = moment->levels,
		.beats = effect_count_beats(step, moment_levels(moment)),
		.peak = owns_peak ? moment->peak : 0,
		.peak_time = (owns_peak ? moment->peak_time : showing.start) - origin,
	};
}

static void listen(const struct effect *effect, struct moment *moment)
{
	if (moment->time < 0)
		return;

	struct showing showing = find_showing(effect, moment->time);
	const struct effect *step = &effect->steps[showing.step].effect;
	struct moment inner = step_moment(step, showing, moment);

	effect_listen(step, &inner);
	moment->peak = inner.peak;
	moment->peak_time = inner.peak_time + find_origin(step, showing);
}

static usec_t render_step(const struct effect *effect, const struct layout *layout,
                          struct showing showing, const struct moment *moment, struct color *pixels)
{
	const struct effect *step = &effect->steps[showing.step].effect;
	struct moment inner = step_moment(step, showing, moment);
	usec_t next = effect_render(step, &layout->steps[showing.step], &inner, pixels);

	return next == USEC_NEVER ? showing.end
	                          : MIN(next + find_origin(step, showing), showing.end);
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct sequence *sequence = effect->data;
	struct showing showing = find_showing(effect, moment->time);
	usec_t next = render_step(effect, layout, showing, moment, pixels);
	usec_t age = moment->time - showing.start;
	usec_t fade = MIN(sequence->fade, effect->steps[showing.step].time);

	if (showing.start == 0 || age >= fade)
		return next;

	/* The step before runs on while it fades out. */
	(void)render_step(effect, layout, find_showing(effect, showing.start - 1), moment,
	                  layout->spare);
	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = color_mix(layout->spare[i], pixels[i], (float)age / (float)fade);
	return moment->time;
}

static bool follows_sound(const struct effect *effect)
{
	for (size_t i = 0; i < effect->step_count; i++)
		if (effect_follows_sound(&effect->steps[i].effect))
			return true;
	return false;
}

const struct effect_type effect_sequence = {
	.name = "sequence",
	.shared_keys = SHARED_COLORS,
	.keys = keys,
	.data_size = sizeof(struct sequence),
	.render = render,
	.check = check,
	.why_unused = why_unused,
	.cycle = cycle,
	.loop = loop,
	.follows_sound = follows_sound,
	.listen = listen,
};
