/*
 * Compiles a loop of steps to the frame memory. The chip always plays all eight frames for the
 * same time each, so a longer step takes several frames, and a short loop is stored repeatedly.
 */
#include "protocol/chips/is31fl3216/program.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/value/value.h"
#include "protocol/chips/chip.h"

#define FRAMES IS31FL3216_FRAMES

/* Table 15: a frame lasts this long, times 2 to the power of the delay code. */
#define SHORTEST_FRAME (32 * USEC_PER_MSEC)
#define DELAY_CODES 8

/* Steps whose lengths differ by less than this count as equal in a message. */
#define ROUNDING 50

/* How many frames each step takes at one delay code. */
struct timing {
	unsigned delay_code;
	unsigned frames[FRAMES], total;
	double error; /* of the worst step, as a share of the effect's time */
	bool is_near;
};

static usec_t frames_time(const struct timing *timing, unsigned frames)
{
	return frames * (SHORTEST_FRAME << timing->delay_code);
}

static struct timing try_delay(const struct animation_steps *steps, unsigned delay_code)
{
	struct timing timing = { .delay_code = delay_code, .is_near = true };

	for (size_t i = 0; i < steps->count; i++) {
		double exact = (double)steps->lengths[i] / (double)frames_time(&timing, 1);

		timing.frames[i] = (unsigned)fmin(fmax(round(exact), 1), FRAMES);
		timing.total += timing.frames[i];
		timing.error = fmax(timing.error, fabs(timing.frames[i] / exact - 1));
		timing.is_near &= offload_time_is_near(steps->lengths[i],
		                                       frames_time(&timing, timing.frames[i]));
	}
	if (timing.total == 0 || FRAMES % timing.total != 0)
		return (struct timing){ .error = INFINITY };
	return timing;
}

static int choose_timing(const struct chip_model *model, const struct animation_steps *steps,
                         struct timing *best, struct problem *problem)
{
	*best = (struct timing){ .error = INFINITY };
	if (steps->count > FRAMES)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory holds 1, 2, 4 or 8 steps, and this loop has more");
	for (unsigned code = 0; code < DELAY_CODES; code++) {
		struct timing timing = try_delay(steps, code);

		if (timing.is_near == best->is_near ? timing.error <= best->error : timing.is_near)
			*best = timing;
	}
	if (best->is_near)
		return 0;
	if (isinf(best->error))
		return problem_set(
			problem, -EOPNOTSUPP,
			"frame memory holds 1, 2, 4 or 8 equal steps, and this loop has %zu",
			steps->count);
	problem_describe(problem, "the nearest steps that the %s has are", model->name);
	for (size_t i = 0; i < steps->count; i++) {
		if (i > 0 && llabs(steps->lengths[i] - steps->lengths[i - 1]) < ROUNDING)
			continue;
		text_append(
			problem->text, sizeof(problem->text), "%s %s (not %s)", i > 0 ? "," : "",
			value_format((double)frames_time(best, best->frames[i]), UNIT_TIME).text,
			value_format((double)steps->lengths[i], UNIT_TIME).text);
	}
	return -EOPNOTSUPP;
}

/* Spreads the steps over the chip's eight levels of sound. */
static int compile_line_in(const struct animation_steps *steps, struct is31fl3216_program *program,
                           struct program_facts *facts, struct problem *problem)
{
	if (steps->count > FRAMES)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory holds 8 frames, and this effect has %zu",
		                   steps->count);
	for (size_t frame = 0; frame < FRAMES; frame++)
		facts->steps[frame] = frame * steps->count / FRAMES;
	facts->rule = OTHERS_MUST_BE_ABSENT;
	program->mode = IS31FL3216_LINE_IN;
	return 0;
}

static int compile(const struct chip_model *model, const struct animation *animation, void *data,
                   struct program_facts *facts, struct problem *problem)
{
	const struct animation_steps *steps = &animation->steps;
	struct is31fl3216_program *program = data;
	struct timing timing;

	*facts = (struct program_facts){ .rate = 1,
		                         .stored_pictures = FRAMES,
		                         .group_size = model->channels,
		                         .group_name = "chip",
		                         .rule = OTHERS_MUST_BE_STILL };
	if (steps->by_line_in)
		return compile_line_in(steps, program, facts, problem);

	int r = choose_timing(model, steps, &timing, problem);

	if (r < 0)
		return r;
	for (size_t frame = 0, step = 0; frame < FRAMES; step = (step + 1) % MAX(steps->count, 1))
		for (unsigned i = 0; i < timing.frames[step]; i++)
			facts->steps[frame++] = step;
	facts->loop_time = frames_time(&timing, timing.total);
	facts->rate = (double)steps->loop / (double)facts->loop_time;
	*program = (struct is31fl3216_program){ IS31FL3216_TIMED, timing.delay_code };
	return 0;
}

/* A program takes over the whole chip, so there is never more than one. */
static void merge(void *sum, const void *program)
{
	memcpy(sum, program, sizeof(struct is31fl3216_program));
}

static bool includes(const void *sum, const void *program)
{
	return memcmp(sum, program, sizeof(struct is31fl3216_program)) == 0;
}

const struct chip_offload is31fl3216_offload = {
	.name = "frame memory",
	.takes = ANIMATION_STEPS,
	.program_size = sizeof(struct is31fl3216_program),
	.stored_pictures = FRAMES,
	.compile = compile,
	.merge = merge,
	.includes = includes,
};
