/*
 * Compiles a loop of steps to a frame memory. A longer step takes several frames, and a chip that
 * always plays all eight gets a short loop repeatedly.
 */
#include "protocol/chips/frames.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/value/value.h"
#include "protocol/chips/chip.h"

/* Steps whose lengths differ by less than this count as equal in a message. */
#define ROUNDING 50

/* How many frames each step takes at one frame time. */
struct timing {
	unsigned time_code;
	usec_t frame_time;
	unsigned frames[FRAME_COUNT], total;
	double error; /* of the worst step, as a share of the effect's time */
	bool is_near;
};

static struct timing try_time(const struct frame_memory *memory,
                              const struct animation_steps *steps, unsigned code)
{
	struct timing timing = { code, memory->frame_time(code), .is_near = true };

	for (size_t i = 0; i < steps->count; i++) {
		double length = (double)steps->lengths[i];
		double exact = length / (double)timing.frame_time;

		timing.frames[i] = (unsigned)fmin(fmax(round(exact), 1), FRAME_COUNT);
		timing.total += timing.frames[i];

		usec_t played = timing.frames[i] * timing.frame_time;

		timing.error = fmax(timing.error, fabs((double)played / length - 1));
		timing.is_near &= offload_time_is_near(steps->lengths[i], played);
	}
	if (timing.total == 0 || timing.total > FRAME_COUNT ||
	    (memory->plays_all && FRAME_COUNT % timing.total != 0))
		return (struct timing){ .error = INFINITY };
	return timing;
}

static int refuse_size(const struct frame_memory *memory, size_t steps, struct problem *problem)
{
	usec_t longest = memory->frame_time(memory->time_codes - 1);

	if (!memory->plays_all)
		return problem_set(
			problem, -EOPNOTSUPP,
			"frame memory holds 8 frames of up to %s, and this loop needs more",
			value_format((double)longest, UNIT_TIME).text);
	if (steps > FRAME_COUNT)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory holds 1, 2, 4 or 8 steps, and this loop has more");
	return problem_set(problem, -EOPNOTSUPP,
	                   "frame memory holds 1, 2, 4 or 8 equal steps, and this loop has %zu",
	                   steps);
}

static int refuse_times(const struct chip_model *model, const struct animation_steps *steps,
                        const struct timing *nearest, struct problem *problem)
{
	problem_describe(problem, "the nearest steps that the %s has are", model->name);
	for (size_t i = 0; i < steps->count; i++) {
		usec_t played = nearest->frames[i] * nearest->frame_time;

		if (i > 0 && llabs(steps->lengths[i] - steps->lengths[i - 1]) < ROUNDING)
			continue;
		text_append(problem->text, sizeof(problem->text), "%s %s (not %s)",
		            i > 0 ? "," : "", value_format((double)played, UNIT_TIME).text,
		            value_format((double)steps->lengths[i], UNIT_TIME).text);
	}
	return -EOPNOTSUPP;
}

/* Of equally good timings this takes the slowest, which has the fewest frames to load. */
static struct timing best_timing(const struct frame_memory *memory,
                                 const struct animation_steps *steps)
{
	struct timing best = { .error = INFINITY };

	for (unsigned code = 0; code < memory->time_codes && steps->count <= FRAME_COUNT; code++) {
		struct timing timing = try_time(memory, steps, code);

		if (timing.is_near == best.is_near ? timing.error <= best.error : timing.is_near)
			best = timing;
	}
	return best;
}

/* Spreads the steps over the chip's eight levels of sound. */
static int compile_line_in(const struct chip_model *model, const struct animation_steps *steps,
                           struct frame_program *program, struct program_facts *facts,
                           struct problem *problem)
{
	if (!(model->features & CHIP_HAS_LINE_IN))
		return problem_set(problem, -EOPNOTSUPP, "the %s has no line-in", model->name);
	if (steps->count > FRAME_COUNT)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory holds 8 frames, and this effect has %zu",
		                   steps->count);
	for (size_t frame = 0; frame < FRAME_COUNT; frame++)
		facts->steps[frame] = frame * steps->count / FRAME_COUNT;
	facts->rule = OTHERS_MUST_BE_ABSENT;
	*program = (struct frame_program){ .mode = FRAMES_LINE_IN, .count = FRAME_COUNT };
	return 0;
}

int frames_compile(const struct frame_memory *memory, const struct chip_model *model,
                   const struct animation_steps *steps, struct frame_program *program,
                   struct program_facts *facts, struct problem *problem)
{
	*facts = (struct program_facts){ .rate = 1,
		                         .stored_pictures = FRAME_COUNT,
		                         .group_size = model->channels,
		                         .group_name = "chip",
		                         .rule = OTHERS_MUST_BE_STILL };
	if (steps->by_line_in)
		return compile_line_in(model, steps, program, facts, problem);

	struct timing timing = best_timing(memory, steps);

	if (isinf(timing.error))
		return refuse_size(memory, steps->count, problem);
	if (!timing.is_near)
		return refuse_times(model, steps, &timing, problem);

	unsigned count = memory->plays_all ? FRAME_COUNT : timing.total;

	for (size_t frame = 0, step = 0; frame < count; step = (step + 1) % MAX(steps->count, 1))
		for (unsigned i = 0; i < timing.frames[step]; i++)
			facts->steps[frame++] = step;
	facts->stored_pictures = count;
	facts->loop_time = timing.total * timing.frame_time;
	facts->rate = (double)steps->loop / (double)facts->loop_time;
	*program = (struct frame_program){ FRAMES_TIMED, timing.time_code, count };
	return 0;
}

/* A program takes over the whole chip, so there is never more than one. */
void frames_merge(void *sum, const void *program)
{
	memcpy(sum, program, sizeof(struct frame_program));
}

bool frames_include(const void *sum, const void *program)
{
	return memcmp(sum, program, sizeof(struct frame_program)) == 0;
}
