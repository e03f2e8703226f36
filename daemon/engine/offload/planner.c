/*
 * Hands shows to the chips' own engines, and takes them back.
 *
 * A chip's phase cannot be read, and it can only start a program from the beginning. So a show is
 * taken back at its nominal phase, and handed over only where a fresh start does not show: a breath
 * when all its LEDs have gone dark, a loop on the edge of a step.
 */
#include <errno.h>
#include <string.h>

#include "daemon/engine/internal.h"

/* A show that is no older than this has not visibly begun. */
#define FRESH_TIME (20 * USEC_PER_MSEC)

/* The chips that have a show's exposed LEDs. */
struct span {
	size_t chips[CONFIG_MAX_CHIPS];
	size_t count;
};

static void find_span(const struct engine *engine, const struct playback *playback, struct span *span)
{
	span->count = fit_list_chips(engine->board, playback, span->chips);
}

/* For a show that is known to fit. */
static void compile(const struct engine *engine, const struct playback *playback, size_t chip,
                    struct program *program)
{
	struct problem unused;

	if (fit_chip(engine->board, playback, chip, playback->handover.origin, program, &unused) < 0)
		*program = (struct program){ .rate = 1 };
}

static void note_change(struct engine *engine, const struct playback *playback)
{
	engine->changes |= playback->is_layer ? ENGINE_CHANGED_LAYERS : ENGINE_CHANGED_BASES;
}

static void set_obstacle(struct engine *engine, struct playback *playback, const char *offload_reason)
{
	if (strcmp(playback->handover.offload_reason ?: "", offload_reason ?: "") == 0)
		return;
	free(playback->handover.offload_reason);
	playback->handover.offload_reason = offload_reason ? xstrdup(offload_reason) : NULL;
	note_change(engine, playback);
}

static void release(struct playback *playback, usec_t now)
{
	if (playback->handover.on_chip || playback->moment.stop_after > 0)
		playback->next_render = now;
	playback->start = now - playback_time(playback, now);
	playback->handover.on_chip = false;
	playback->handover.due = 0;
	playback->handover.marks = 0;
	playback->moment.stop_after = 0;
}

static void take(struct engine *engine, struct playback *playback, const struct span *span, usec_t origin,
                 usec_t now)
{
	playback->handover.on_chip = true;
	playback->handover.starting = true;
	playback->handover.origin = origin;
	playback->handover.since = now;
	playback->handover.due = 0;
	playback->moment.stop_after = 0;
	for (size_t i = 0; i < span->count; i++)
		engine->outputs[span->chips[i]].restart = true;
}

static bool same_breath(const struct chip_breath *a, const struct chip_breath *b)
{
	return a->mode == b->mode && a->rise == b->rise && a->hold == b->hold &&
	       a->fall == b->fall && memcmp(a->delay, b->delay, sizeof(a->delay)) == 0 &&
	       memcmp(a->rest, b->rest, sizeof(a->rest)) == 0;
}

/* Whether the chips are running this very program, which a reload may have changed. */
static bool is_running(const struct engine *engine, const struct playback *playback,
                       const struct span *span)
{
	struct program program;

	for (size_t i = 0; i < span->count; i++) {
		const struct chip_scene *scene = &engine->outputs[span->chips[i]].scene;

		compile(engine, playback, span->chips[i], &program);
		if (program.frames != scene->frames.mode ||
		    program.frame_time != scene->frames.frame_time)
			return false;
		for (size_t group = 0; group < CHIP_MAX_GROUPS; group++)
			if (program.breaths[group].mode != CHIP_BREATH_OFF &&
			    !same_breath(&program.breaths[group], &scene->breaths[group]))
				return false;
	}
	return true;
}

/* Lets each LED finish the breath that the first has begun. Returns when the last is dark. */
static usec_t drain(struct playback *playback, usec_t time)
{
	const struct effect *effect = &playback->config.effect;
	usec_t cycle = effect_cycle(effect);
	usec_t breaths = MAX(time - effect->delay, 0) / cycle + 1;
	usec_t last_dark = effect_lead_in(effect, &playback->layout) + breaths * cycle - effect->rest;

	playback->moment.stop_after = (unsigned)breaths;
	return MAX(breaths * cycle, last_dark);
}

/* Takes the show to the chip if the moment has come. Otherwise returns what it waits for. */
static const char *hand_over(struct engine *engine, struct playback *playback, const struct span *span,
                             const struct program *program, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	struct handover *handover = &playback->handover;
	bool frames = program->frames != CHIP_FRAMES_OFF;
	bool loops = frames || program->loop_time > 0;
	usec_t time = playback_time(playback, now);
	/* Nobody has been watching its phase, or there is no time left to wait. */
	bool at_once = !playback->was_lit || engine->mode != ENGINE_RUNNING;

	if (!loops) {
		if (playback->was_lit || time > FRESH_TIME)
			return "the chip can only start a single breath from its beginning";
		take(engine, playback, span, 0, now);
		return NULL;
	}
	if (frames && engine->mode == ENGINE_RUNNING &&
	    time < effect_lead_in(effect, &playback->layout))
		at_once = false;
	if (at_once || program->frames == CHIP_FRAMES_LINE_IN) {
		take(engine, playback, span, frames ? fit_next_step(playback, 0) : 0, now);
		return NULL;
	}

	if (handover->due == 0)
		handover->due = frames ? fit_next_step(playback, MAX(time, 1)) : drain(playback, time);
	if (time < handover->due) {
		engine_plan_by(engine, playback_when(playback, handover->due));
		return frames ? "it goes to the chip with its next step"
		              : "it goes to the chip when this breath has ended";
	}
	handover->marks = program->mark_channel > 0 ? playback->moment.stop_after : 0;
	take(engine, playback, span, frames ? handover->due : handover->marks * effect_cycle(effect),
	     now);
	return NULL;
}

static int check(struct engine *engine, struct playback *playback, const struct span *span,
                 struct program *program, usec_t now, struct problem *problem)
{
	int r = offload_check_alone(engine->board, playback, problem);

	if (r < 0)
		return r;
	if (playback->overlaid)
		return problem_set(problem, -EBUSY, "a layer lies over a part of it");
	if (playback_is_fading(playback, now))
		return problem_set(problem, -EBUSY, "it is fading");
	for (size_t i = 0; i < span->count; i++)
		if (!engine->outputs[span->chips[i]].on)
			return problem_set(problem, -EBUSY, "chip '%s' is off",
			                   engine->board->chips[span->chips[i]].name);
	r = neighbours_check(engine, playback, problem);
	if (r < 0)
		return r;

	struct chip_state *first = &engine->outputs[span->chips[0]];

	compile(engine, playback, span->chips[0], program);
	if (program->mark_channel > 0 && first->marked)
		return problem_set(problem, -EBUSY, "another breath is using the chip's V_BM pin");
	if (program->mark_channel > 0)
		first->marked = playback;
	playback->handover.rate = program->rate;
	return 0;
}

static void decide(struct engine *engine, struct playback *playback, usec_t now)
{
	struct program program;
	struct problem problem;
	struct span span;

	/* A breath that has risen to stay is left with the chip, which holds it for nothing. */
	if (!playback->lit || playback->finished || (!offload_is_wanted(playback) && !playback->handover.on_chip)) {
		release(playback, now);
		set_obstacle(engine, playback,
		             playback->lit && playback_is_fading(playback, now) ? "it is fading" : NULL);
		return;
	}
	find_span(engine, playback, &span);
	if (check(engine, playback, &span, &program, now, &problem) < 0) {
		release(playback, now);
		set_obstacle(engine, playback, problem.text);
		return;
	}
	if (playback->handover.on_chip && !is_running(engine, playback, &span))
		release(playback, now);
	set_obstacle(engine, playback,
	             playback->handover.on_chip ? NULL : hand_over(engine, playback, &span, &program, now));
}

/* A chip restarts all that it runs at once, and a master starts together with its slaves. */
static void spread_restarts(struct engine *engine)
{
	const struct board *board = engine->board;

	for (size_t chip = 0; chip < board->chip_count; chip++)
		if (board->chips[chip].cascade_from != NO_CHIP)
			engine->outputs[board->chips[chip].cascade_from].restart |=
				engine->outputs[chip].restart;
	for (size_t chip = 0; chip < board->chip_count; chip++)
		if (board->chips[chip].cascade_from != NO_CHIP)
			engine->outputs[chip].restart |=
				engine->outputs[board->chips[chip].cascade_from].restart;
}

static void add_program(struct chip_state *output, const struct program *program, usec_t since)
{
	struct program *sum = output->program;

	for (size_t group = 0; group < CHIP_MAX_GROUPS; group++)
		if (program->breaths[group].mode != CHIP_BREATH_OFF)
			sum->breaths[group] = program->breaths[group];
	/* Shows on one chip have different LEDs, and the pictures are black elsewhere. */
	for (size_t frame = 0; frame < CHIP_FRAME_COUNT; frame++)
		for (size_t led = 0; led < CHIP_FRAME_CHANNELS; led++)
			if (color_peak(program->pictures[frame][led]) > 0)
				sum->pictures[frame][led] = program->pictures[frame][led];
	sum->channels |= program->channels;
	sum->mark_channel |= program->mark_channel;
	sum->frames = program->frames;
	sum->frame_time = program->frame_time;
	if (program->loop_time > sum->loop_time) {
		sum->loop_time = program->loop_time;
		output->loop_start = since + program->loop_lag;
	}
}

static void install(struct engine *engine, struct playback *playback, usec_t now)
{
	struct handover *handover = &playback->handover;
	const struct effect *effect = &playback->config.effect;
	struct program program;
	struct span span;

	find_span(engine, playback, &span);
	compile(engine, playback, span.chips[0], &program);
	if (engine->outputs[span.chips[0]].restart && !handover->starting) {
		if (program.frames == CHIP_FRAMES_OFF && program.loop_time == 0) {
			release(playback, now);
			set_obstacle(engine, playback,
			             playback->animated ? "the chip would start it again" : NULL);
			return;
		}
		handover->since = now;
		if (program.frames == CHIP_FRAMES_OFF)
			handover->origin = handover->marks * effect_cycle(effect);
	}
	handover->starting = false;

	for (size_t i = 0; i < span.count; i++) {
		compile(engine, playback, span.chips[i], &program);
		add_program(&engine->outputs[span.chips[i]], &program, handover->since);
	}
	engine_plan_by(engine, playback_when(playback, effect_length(effect, &playback->layout)));
}

static void note_motion(struct engine *engine, struct playback *playback, usec_t now)
{
	enum motion motion = playback->handover.on_chip               ? MOTION_CHIP
	                     : playback->lit && playback_moves(playback, now) ? MOTION_SOFTWARE
	                                                          : MOTION_STATIC;

	if (motion != playback->motion)
		note_change(engine, playback);
	playback->motion = motion;
}

static void release_if_hidden(struct engine *engine, struct playback *playback, usec_t now)
{
	if (playback && !playback->exposed) {
		release(playback, now);
		set_obstacle(engine, playback, NULL);
		note_motion(engine, playback, now);
	}
}

void offload_plan(struct engine *engine, usec_t now)
{
	for (size_t chip = 0; chip < engine->board->chip_count; chip++) {
		struct chip_state *output = &engine->outputs[chip];

		if (output->program)
			*output->program = (struct program){ 0 };
		output->marked = NULL;
	}
	for (size_t i = 0; i < engine->base_count; i++)
		release_if_hidden(engine, engine->bases[i]->playback, now);
	for (size_t i = 0; i < engine->layer_count; i++)
		release_if_hidden(engine, engine->layers[i]->playback, now);

	neighbours_survey(engine, now);
	for (size_t i = 0; i < engine->stack_count; i++)
		decide(engine, engine->stack[i], now);
	spread_restarts(engine);
	for (size_t i = 0; i < engine->stack_count; i++) {
		if (engine->stack[i]->handover.on_chip)
			install(engine, engine->stack[i], now);
		note_motion(engine, engine->stack[i], now);
	}
}

void engine_breath_ended(struct engine *engine, size_t chip, usec_t now)
{
	struct playback *playback = engine->replan ? NULL : engine->outputs[chip].marked;

	if (!playback || !playback->handover.on_chip)
		return;

	const struct effect *effect = &playback->config.effect;

	/* The edge also tells the chip's true phase. */
	playback->handover.marks++;
	playback->handover.origin =
		effect->delay + playback->handover.marks * effect_cycle(effect) - effect->rest;
	playback->handover.since = now;
	engine->replan = true;
}

void engine_chip_restarted(struct engine *engine, size_t chip)
{
	engine->outputs[chip].restart = true;
	engine->replan = true;
}
