/*
 * The step: a plan when something has changed, and otherwise a frame.
 *
 * Waking the loop costs far more than drawing, so a step also draws the next few frames, which the
 * bus workers send on time by themselves. A change simply plans again, and its scenes replace them.
 */
#include "daemon/engine/internal.h"

#define AHEAD_TIME (250 * USEC_PER_MSEC)
/* The LEDs of all frames drawn ahead in one step, so that a call never waits long for them. */
#define AHEAD_LEDS 2048
/* The same, with each LED counted once for each show on it. */
#define AHEAD_SHOW_LEDS 8192

/* Frames lie on one grid of absolute times: they do not drift, and all shows share a wake-up. */
static usec_t next_frame(const struct engine *engine, usec_t now)
{
	usec_t fps = engine->board->daemon.fps;

	return ((now * fps / USEC_PER_SEC + 1) * USEC_PER_SEC + fps - 1) / fps;
}

static usec_t frame_interval(const struct engine *engine)
{
	return USEC_PER_SEC / engine->board->daemon.fps;
}

static bool runs_in_software(const struct playback *playback)
{
	return playback->lit && !playback->handover.on_chip;
}

/* Returns false if the show stops or finishes by then, which it learns only from a plan. */
static bool try_render(struct playback *playback, usec_t time, usec_t *ret_next)
{
	bool animated = playback->animated, finished = playback->finished;

	*ret_next = playback_render(playback, time);

	bool goes_on = playback->animated == animated && playback->finished == finished;

	playback->animated = animated;
	playback->finished = finished;
	return goes_on;
}

/* A step of an effect keeps its exact time, unless that would outrun the frame rate. */
static void schedule(const struct engine *engine, struct playback *playback, usec_t now, usec_t next)
{
	if (playback_is_fading(playback, now))
		next = now;
	playback->rendered = now;
	playback->next_render =
		next - now >= frame_interval(engine) ? next : MAX(next, next_frame(engine, now));
}

static void plan(struct engine *engine, usec_t now)
{
	engine->next_plan = USEC_NEVER;
	bases_settle(engine);
	layers_advance(engine, now);
	outputs_prepare(engine, now);
	compose_expose(engine, now);
	engine->wants_levels |= layers_count_beats(engine);
	for (size_t i = 0; i < engine->stack_count; i++)
		schedule(engine, engine->stack[i], now, playback_render(engine->stack[i], now));
	compose_picture(engine, now);
	offload_plan(engine, now);
	outputs_plan(engine, now);
	engine->replan = false;
	engine->planned = now;
}

static usec_t next_render(const struct engine *engine)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < engine->stack_count && engine->mode == ENGINE_RUNNING; i++)
		if (runs_in_software(engine->stack[i]))
			next = MIN(next, engine->stack[i]->next_render);
	return next;
}

/* Returns false, with no output marked, if that frame needs a plan. */
static bool draw_frame(struct engine *engine, usec_t time)
{
	for (size_t i = 0; i < engine->stack_count; i++) {
		struct playback *playback = engine->stack[i];
		usec_t next;

		if (!runs_in_software(playback) || playback->next_render > time)
			continue;
		if (!try_render(playback, time, &next))
			return false;
		schedule(engine, playback, time, next);
	}
	for (size_t i = 0; i < engine->stack_count; i++) {
		const struct playback *playback = engine->stack[i];

		for (size_t chip = 0; chip < playback->chip_count && playback->rendered == time; chip++)
			engine->outputs[playback->chips[chip]].dirty = true;
	}
	compose_picture(engine, time);
	return true;
}

static size_t most_frames_ahead(const struct engine *engine)
{
	size_t frames = MIN(CHIP_QUEUED_FRAMES, AHEAD_LEDS / engine->board->led_count);
	size_t show_leds = 0;

	for (size_t i = 0; i < engine->stack_count; i++)
		show_leds += engine->stack[i]->leds.count;
	return MIN(frames, AHEAD_SHOW_LEDS / MAX(show_leds, 1));
}

/* It looks no further ahead than the last change lies back, so a stream of calls wastes little. */
static void draw_ahead(struct engine *engine, usec_t now)
{
	usec_t horizon = now + MIN(now - engine->planned, AHEAD_TIME);
	size_t most = most_frames_ahead(engine);

	for (size_t i = 0; i < most; i++) {
		usec_t time = next_render(engine);

		if (time > horizon || time >= engine->next_plan)
			break;
		if (draw_frame(engine, time))
			outputs_send_later(engine, time);
		else
			engine_plan_by(engine, time);
	}
}

bool engine_needs_plan(const struct engine *engine)
{
	return engine->replan;
}

usec_t engine_step(struct engine *engine, usec_t now)
{
	engine->replan |= now >= engine->next_plan;

	bool drawn = !engine->replan && next_render(engine) <= now;

	if (engine->replan)
		plan(engine, now);
	/* A show that a plan takes back from its chip is due at once. */
	while (next_render(engine) <= now && !draw_frame(engine, now))
		plan(engine, now);
	outputs_send(engine);
	if (drawn && engine->events->later && !engine->wants_levels)
		draw_ahead(engine, now);
	return MIN(engine->next_plan, next_render(engine));
}

void engine_set_levels(struct engine *engine, const struct levels *levels, usec_t now)
{
	/* Levels are drawn as they come. Only their average rate is held to the frame rate. */
	usec_t due = MAX(now, engine->next_sound_frame), interval = frame_interval(engine);

	if (due == now)
		engine->next_sound_frame = MAX(engine->next_sound_frame, now - interval) + interval;
	if (levels->sound || engine->levels.sound)
		engine->last_sound = now;
	engine->replan |= levels->sound != engine->levels.sound;
	engine->replan |= levels->beats != engine->levels.beats && layers_count_beats(engine);
	engine->levels = *levels;

	for (size_t i = 0; i < engine->stack_count && !engine->replan; i++) {
		struct playback *playback = engine->stack[i];

		if (!playback->finished && effect_follows_sound(&playback->config.effect))
			playback->next_render = MIN(playback->next_render, due);
	}
}

void step_picture_at(struct engine *engine, usec_t now)
{
	usec_t unused;

	if (engine->replan)
		return;
	for (size_t i = 0; i < engine->stack_count; i++)
		(void)try_render(engine->stack[i], now, &unused);
	compose_picture(engine, now);
	/* The next frame is composed from each show's last one, which may lie ahead. */
	for (size_t i = 0; i < engine->stack_count; i++)
		(void)try_render(engine->stack[i], engine->stack[i]->rendered, &unused);
}

const struct color *engine_picture(struct engine *engine, usec_t now)
{
	if (engine->replan)
		plan(engine, now);
	step_picture_at(engine, now);
	return engine->picture;
}
