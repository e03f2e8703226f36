/* Compiles a blink for the kernel's `timer` and `pattern` triggers. */
#include <errno.h>
#include <string.h>

#include "protocol/chips/kernel/family.h"

/* The kernel counts in ticks of up to 10 ms, and a pattern's times are an int of milliseconds. */
#define SHORTEST (20 * USEC_PER_MSEC)
#define LONGEST (INT32_MAX * USEC_PER_MSEC)

static const char *why_not_a_blink(const struct animation_breath *breath)
{
	if (breath->rise > 0 || breath->fall > 0)
		return "the kernel runs only a blink, which has rise = 0 and fall = 0";
	if (breath->mode != BREATH_LOOP)
		return "the kernel blinks for ever, and cannot stop by itself";
	if (breath->changes_color)
		return "the kernel blinks in one colour";
	if (MIN(breath->hold, breath->rest) < SHORTEST || MAX(breath->hold, breath->rest) > LONGEST)
		return "the kernel needs a hold and a rest from 20ms to 24 days";
	return NULL;
}

static uint32_t milliseconds(usec_t time)
{
	return (uint32_t)((time + USEC_PER_MSEC / 2) / USEC_PER_MSEC);
}

static int compile(const struct chip_model *model UNUSED, const struct animation *animation,
                   void *program, struct program_facts *facts, struct problem *problem)
{
	const struct kernel_settings *own = kernel_settings(animation->settings);
	const struct animation_breath *breath = &animation->breath;
	const char *obstacle = why_not_a_blink(breath);

	if (obstacle)
		return problem_set(problem, -EOPNOTSUPP, "%s", obstacle);

	struct kernel_blink blink = { milliseconds(breath->hold), milliseconds(breath->rest) };
	usec_t loop = ((usec_t)blink.on_ms + blink.off_ms) * USEC_PER_MSEC;

	for (size_t i = 0; i < own->count; i++) {
		if (!animation->channels[i])
			continue;
		if (breath->staggered || breath->delays[i] > 0)
			return problem_set(problem, -EOPNOTSUPP,
			                   "the kernel starts a blink at once, with no delay");
		if (own->devices[i].cannot_blink)
			return problem_set(
				problem, -EOPNOTSUPP,
				"%s has no timer or pattern trigger; run 'modprobe ledtrig-timer' and reload",
				own->devices[i].folder);
		((struct kernel_program *)program)->blinks[i] = blink;
	}
	*facts = (struct program_facts){
		.rate = (double)(breath->hold + breath->rest) / (double)loop,
		.loop_time = loop,
		.group_size = 1,
		.group_name = "device",
	};
	return 0;
}

static void merge(void *sum, const void *program)
{
	const struct kernel_program *more = program;

	for (size_t i = 0; i < KERNEL_MAX_DEVICES; i++)
		if (more->blinks[i].on_ms > 0)
			((struct kernel_program *)sum)->blinks[i] = more->blinks[i];
}

static bool includes(const void *sum, const void *program)
{
	struct kernel_program merged = *(const struct kernel_program *)sum;

	merge(&merged, program);
	return memcmp(&merged, sum, sizeof(merged)) == 0;
}

const struct chip_offload kernel_offload = {
	.name = "a trigger",
	.takes = ANIMATION_BREATH,
	.program_size = sizeof(struct kernel_program),
	.compile = compile,
	.merge = merge,
	.includes = includes,
};
