/*
 * A stepped loop in the IS31FL3216's frame memory. The steps are found by running the effect, so
 * any type will do that loops and holds still between its changes.
 */
#include <errno.h>
#include <math.h>

#include "daemon/engine/offload/compile.h"

/* Rounding can put the LEDs of one step a microsecond apart, so look a little after its edge. */
#define SETTLE 50

struct steps {
	size_t count;
	usec_t starts[CHIP_FRAME_COUNT], lengths[CHIP_FRAME_COUNT];
};

/* How many frames each step takes at one frame time. */
struct pace {
	usec_t frame_time;
	unsigned frames[CHIP_FRAME_COUNT], total;
	double error; /* of the worst step, as a share of the effect's time */
	bool fits;
};

static usec_t loop_of(const struct effect *effect)
{
	return effect->type->loop ? effect->type->loop(effect) : USEC_NEVER;
}

static usec_t sample(const struct playback *playback, usec_t time, struct color *pixels)
{
	return effect_render(&playback->config.effect, &playback->layout, &(struct moment){ .time = time },
	                     pixels);
}

usec_t fit_next_step(const struct playback *playback, usec_t from)
{
	CLEANUP(free) struct color *pixels = NEW(struct color, playback->leds.count);
	usec_t loop = loop_of(&playback->config.effect);

	if (loop == USEC_NEVER)
		return from;
	from = MAX(from, effect_lead_in(&playback->config.effect, &playback->layout));

	usec_t edge = sample(playback, from + loop - 1, pixels) - loop;

	return CLAMP(edge, from, from + loop);
}

static int find_steps(const struct playback *playback, usec_t origin, struct color *pixels,
                      struct steps *steps, struct problem *problem)
{
	usec_t end = origin + loop_of(&playback->config.effect);

	for (usec_t start = origin; start + SETTLE < end; steps->count++) {
		usec_t next = sample(playback, start + SETTLE, pixels);

		if (next <= start + SETTLE)
			return problem_set(
				problem, -EOPNOTSUPP,
				"frame memory holds steps, and this effect moves smoothly");
		if (steps->count == CHIP_FRAME_COUNT)
			return problem_set(
				problem, -EOPNOTSUPP,
				"frame memory holds 1, 2, 4 or 8 steps, and this loop has more");
		steps->starts[steps->count] = start;
		steps->lengths[steps->count] = MIN(next, end) - start;
		start = MIN(next, end);
	}
	return 0;
}

static struct pace try_pace(const struct steps *steps, usec_t frame_time)
{
	struct pace pace = { .frame_time = frame_time, .fits = true };

	for (size_t i = 0; i < steps->count; i++) {
		double exact = (double)steps->lengths[i] / (double)frame_time;

		pace.frames[i] = (unsigned)fmin(fmax(round(exact), 1), CHIP_FRAME_COUNT);
		pace.total += pace.frames[i];
		pace.error = fmax(pace.error, fabs(pace.frames[i] / exact - 1));
		pace.fits &= fit_is_near(steps->lengths[i], pace.frames[i] * frame_time);
	}
	if (pace.total == 0 || CHIP_FRAME_COUNT % pace.total != 0)
		return (struct pace){ .error = INFINITY };
	return pace;
}

static int choose_pace(const struct chip_model *model, const struct steps *steps, struct pace *best,
                       struct problem *problem)
{
	best->error = INFINITY;
	for (const usec_t *time = model->driver->frame_times; *time; time++) {
		struct pace pace = try_pace(steps, *time);

		if (pace.fits == best->fits ? pace.error <= best->error : pace.fits)
			*best = pace;
	}
	if (best->fits)
		return 0;
	if (isinf(best->error))
		return problem_set(
			problem, -EOPNOTSUPP,
			"frame memory holds 1, 2, 4 or 8 equal steps, and this loop has %zu",
			steps->count);
	problem_describe(problem, "the nearest steps that the %s has are", model->name);
	for (size_t i = 0; i < steps->count; i++) {
		if (i > 0 && llabs(steps->lengths[i] - steps->lengths[i - 1]) < SETTLE)
			continue;
		text_append(
			problem->text, sizeof(problem->text), "%s %s (not %s)", i > 0 ? "," : "",
			value_format((double)(best->frames[i] * best->frame_time), UNIT_TIME).text,
			value_format((double)steps->lengths[i], UNIT_TIME).text);
	}
	return -EOPNOTSUPP;
}

/* The effect's frames are spread over the chip's eight levels of sound. */
static int fit_line_in(const struct board *board, const struct playback *playback, size_t chip,
                       struct color *pixels, struct program *program, struct problem *problem)
{
	struct effect counted = playback->config.effect;

	if (counted.frame_count > CHIP_FRAME_COUNT)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory holds 8 frames, and this effect has %zu",
		                   counted.frame_count);
	counted.advance = ADVANCE_BEAT;
	for (size_t frame = 0; frame < CHIP_FRAME_COUNT; frame++) {
		struct moment moment = { .beats = (uint32_t)(frame * counted.frame_count /
			                                     CHIP_FRAME_COUNT) };

		(void)effect_render(&counted, &playback->layout, &moment, pixels);
		program_set_picture(program, frame, board, playback, chip, pixels);
	}
	program->frames = CHIP_FRAMES_LINE_IN;
	return 0;
}

int fit_frames(const struct board *board, const struct playback *playback, size_t chip, usec_t origin,
               struct program *program, struct problem *problem)
{
	CLEANUP(free) struct color *pixels = NEW(struct color, playback->leds.count);
	const struct effect *effect = &playback->config.effect;
	struct steps steps = { 0 };
	struct pace pace = { 0 };

	if (effect->advance == ADVANCE_LINE_IN)
		return fit_line_in(board, playback, chip, pixels, program, problem);
	if (loop_of(effect) == USEC_NEVER)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory holds a loop, and this effect is not one");
	if (effect->repeat > 0)
		return problem_set(problem, -EOPNOTSUPP,
		                   "frame memory loops for ever, and cannot count repeats");

	int r = find_steps(playback, fit_next_step(playback, origin), pixels, &steps, problem);

	if (r >= 0)
		r = choose_pace(board->chips[chip].model, &steps, &pace, problem);
	if (r < 0)
		return r;

	for (size_t frame = 0, step = 0; frame < CHIP_FRAME_COUNT;
	     step = (step + 1) % MAX(steps.count, 1)) {
		(void)sample(playback, steps.starts[step] + SETTLE, pixels);
		for (unsigned i = 0; i < pace.frames[step]; i++)
			program_set_picture(program, frame++, board, playback, chip, pixels);
	}
	program->frames = CHIP_FRAMES_TIMED;
	program->frame_time = pace.frame_time;
	program->loop_time = pace.total * pace.frame_time;
	program->rate = (double)loop_of(effect) / (double)program->loop_time;
	return 0;
}
