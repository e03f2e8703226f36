/*
 * Joins the stack, the offload planner and the scenes.
 *
 * A change, or a deadline such as the end of a layer, makes the next step *plan*: it finds what is
 * visible and what the chips run. The steps between two plans only draw frames.
 */
#include "daemon/engine/engine.h"

#include <errno.h>

#include "daemon/engine/offload/standby-cue.h"
#include "daemon/engine/render/compose.h"
#include "daemon/engine/render/schedule.h"
#include "lib/board/sections/cue.h"
#include "lib/board/sections/daemon.h"
#include "lib/board/sections/effect.h"

/* Waking the loop costs far more than drawing, so a step also draws the frames of this much time.
 */
#define AHEAD_TIME (250 * USEC_PER_MSEC)
/* The most LEDs in all those frames, so that a call never waits long behind them. */
#define AHEAD_LEDS 2048
/* The same, with each LED counted once for each playback on it. */
#define AHEAD_PLAYBACK_LEDS 8192

struct engine {
	const struct board *board;
	struct stack stack;
	struct offload_plan offload;
	struct scenes scenes;
	struct color *picture; /* as last composed, which may lie ahead */
	char *standby_cue;     /* its name, for a reload; or NULL */

	struct levels levels;
	usec_t last_sound, next_sound_frame;

	bool needs_plan;
	usec_t next_plan;
	unsigned changes;
};

static void note_changes(struct engine *engine, unsigned changes)
{
	changes |= engine->stack.layers.changes;
	engine->stack.layers.changes = 0;
	engine->needs_plan |= changes != 0;
	engine->changes |= changes & ~ENGINE_CHANGED_PICTURE;
}

struct engine *engine_new(const struct board *board, const struct engine_events *events,
                          void *userdata, usec_t now)
{
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff = board_diff_make(NULL, board, NULL, NULL);
	struct engine *engine = NEW(struct engine, 1);

	engine->stack.bases = (struct bases){ .board = diff.before, .levels = &engine->levels };
	engine->stack.layers = (struct layers){
		.board = diff.before,
		.levels = &engine->levels,
		.events = events,
		.userdata = userdata,
	};
	engine->scenes = (struct scenes){
		.events = events,
		.userdata = userdata,
		.stack = &engine->stack,
		.offload = &engine->offload,
	};
	engine_set_board(engine, &diff, now);
	return engine;
}

void engine_free(struct engine *engine)
{
	if (!engine)
		return;
	scenes_clear(&engine->scenes);
	offload_plan_clear(&engine->offload);
	stack_clear(&engine->stack);
	free(engine->picture);
	free(engine->standby_cue);
	free(engine);
}

static void show_standby_cue(struct engine *engine, usec_t now)
{
	stack_set_standby(&engine->stack, STANDBY_ON_CUE,
	                  standby_cue_playbacks(engine->board, engine->standby_cue), now);
}

void engine_set_board(struct engine *engine, const struct board_diff *diff, usec_t now)
{
	engine->board = diff->after;
	free(engine->picture);
	engine->picture = NEW(struct color, engine->board->led_count);

	offload_plan_set_board(&engine->offload, diff, engine->picture);
	scenes_set_board(&engine->scenes, engine->board, now);
	bases_set_board(&engine->stack.bases, engine->board, now);
	layers_set_board(&engine->stack.layers, engine->board, now);
	if (engine->stack.standby == STANDBY_ON_CUE)
		show_standby_cue(engine, now);
	note_changes(engine, ENGINE_CHANGED_LAYERS | ENGINE_CHANGED_BASES | ENGINE_CHANGED_CHIPS);
}

static void plan(struct engine *engine, usec_t now)
{
	struct stack *stack = &engine->stack;
	const bool *chip_is_on = engine->scenes.chip_is_on;

	scenes_prepare(&engine->scenes, now);

	usec_t stack_is_due = stack_plan(stack, chip_is_on, engine->last_sound, now);

	schedule_render_all(&stack->visible, board_daemon(engine->board)->fps, now);
	compose(&stack->visible, now, engine->picture, engine->board->led_count);

	struct offload_input input = { &stack->visible, &stack->hidden, chip_is_on,
		                       stack->standby != STANDBY_NONE, now };
	struct offload_outcome offload = offload_plan_update(&engine->offload, &input);
	usec_t refresh_is_due = scenes_plan(&engine->scenes, now);

	note_changes(engine, offload.changes | ENGINE_CHANGED_CHIPS);
	engine->next_plan = MIN(MIN(stack_is_due, refresh_is_due), offload.next_plan);
	engine->needs_plan = false;
}

static usec_t next_frame(const struct engine *engine)
{
	if (engine->stack.standby != STANDBY_NONE)
		return USEC_NEVER;
	return schedule_next_frame(&engine->stack.visible);
}

/* Returns false, and touches no chip, if a playback stops or finishes then, which needs a plan. */
static bool draw_frame(struct engine *engine, usec_t time)
{
	const struct playback_list *visible = &engine->stack.visible;

	if (!schedule_render_due(visible, board_daemon(engine->board)->fps, time))
		return false;
	for (size_t i = 0; i < visible->count; i++) {
		const struct playback *playback = visible->items[i];

		for (size_t chip = 0; chip < playback->chip_count && playback->rendered == time;
		     chip++)
			scenes_touch(&engine->scenes, playback->chips[chip]);
	}
	compose(visible, time, engine->picture, engine->board->led_count);
	return true;
}

static size_t most_frames_ahead(const struct engine *engine)
{
	size_t frames = MIN(CHIP_QUEUED_FRAMES, AHEAD_LEDS / engine->board->led_count), leds = 0;

	for (size_t i = 0; i < engine->stack.visible.count; i++)
		leds += engine->stack.visible.items[i]->leds.count;
	return MIN(frames, AHEAD_PLAYBACK_LEDS / MAX(leds, 1));
}

/* A change discards the frames drawn ahead, so draw no further than the time since the last one. */
static void draw_ahead(struct engine *engine, usec_t now)
{
	usec_t horizon = now + MIN(now - engine->stack.planned, AHEAD_TIME);

	for (size_t left = most_frames_ahead(engine); left > 0; left--) {
		usec_t time = next_frame(engine);

		if (time > horizon || time >= engine->next_plan)
			break;
		if (draw_frame(engine, time))
			scenes_queue_frames(&engine->scenes, engine->picture, time);
		else
			engine->next_plan = time;
	}
}

usec_t engine_step(struct engine *engine, usec_t now)
{
	engine->needs_plan |= now >= engine->next_plan;

	bool only_a_frame = !engine->needs_plan && next_frame(engine) <= now;

	if (engine->needs_plan)
		plan(engine, now);
	/* A playback that a plan takes back from its chip is due at once. */
	while (next_frame(engine) <= now && !draw_frame(engine, now))
		plan(engine, now);
	scenes_send(&engine->scenes, engine->picture);
	if (only_a_frame && engine->scenes.events->queue_frame && !engine->stack.wants_levels)
		draw_ahead(engine, now);

	usec_t frame = next_frame(engine);

	return MIN(engine->next_plan, frame);
}

bool engine_needs_plan(const struct engine *engine)
{
	return engine->needs_plan;
}

unsigned engine_take_changes(struct engine *engine)
{
	unsigned changes = engine->changes;

	engine->changes = 0;
	return changes;
}

int engine_set_base(struct engine *engine, size_t chip, const struct request *request, usec_t now,
                    struct problem *problem)
{
	CLEAR_WITH(checked_call_clear) struct checked_call call = { 0 };
	int r = call_check(&engine->offload.surroundings, chip, request, USE_BASE, NULL, &call,
	                   problem);

	if (r < 0)
		return r;

	const char *effect = board_find_effect(engine->board, request->effect, problem)->name;

	r = bases_set(&engine->stack.bases, &(struct request){ call.target, effect, request->keys },
	              TAKE(call.playback), now, problem);
	if (r >= 0)
		note_changes(engine, ENGINE_CHANGED_BASES | ENGINE_CHANGED_SAVED);
	return r;
}

int engine_restore_base(struct engine *engine, const struct request *request, const char *chips,
                        usec_t now, struct problem *problem)
{
	note_changes(engine, ENGINE_CHANGED_BASES);
	return bases_restore(&engine->stack.bases, request, chips, now, problem);
}

const struct base *const *engine_bases(const struct engine *engine, size_t *count)
{
	*count = engine->stack.bases.count;
	return (const struct base *const *)engine->stack.bases.items;
}

const struct base *engine_base_of(const struct engine *engine, size_t led)
{
	return engine->stack.bases.by_led[led];
}

int engine_play(struct engine *engine, const char *name, size_t chip, const struct request *request,
                const struct pixel_bytes *pixels, const struct actor *actor, usec_t now,
                struct problem *problem)
{
	CLEAR_WITH(checked_call_clear) struct checked_call call = { 0 };
	int r = name_check(name, problem);

	if (r >= 0)
		r = layers_check_access(&engine->stack.layers, name, actor, problem);
	if (r >= 0)
		r = call_check(&engine->offload.surroundings, chip, request,
		               pixels ? USE_PIXELS : USE_LAYER, pixels, &call, problem);
	if (r < 0)
		return r;

	bool fades = call.playback->config.layer.fade > 0;
	CLEANUP(free) struct color *picture = fades ? engine_picture(engine, now) : NULL;
	struct layer_call layer = {
		name, { call.target, request->effect, request->keys }, actor, picture
	};

	r = layers_play(&engine->stack.layers, &layer, TAKE(call.playback), now, problem);
	note_changes(engine, 0);
	return r;
}

int engine_start_cue(struct engine *engine, const char *name, const struct props *keys,
                     const struct actor *actor, usec_t now, struct problem *problem)
{
	const struct placed_effect *cue = board_find_cue(engine->board, name, problem);
	CLEAR_WITH(props_clear) struct props merged = { 0 };

	if (!cue)
		return -ESRCH;
	effect_config_override(&merged, &cue->keys);
	effect_config_override(&merged, keys);
	return engine_play(engine, cue->name, NO_CHIP,
	                   &(struct request){ cue->target, cue->effect, merged }, NULL, actor, now,
	                   problem);
}

int engine_stop(struct engine *engine, const char *name, const struct actor *actor, usec_t now,
                struct problem *problem)
{
	int r = layers_check_access(&engine->stack.layers, name, actor, problem);

	if (r >= 0)
		layers_stop(&engine->stack.layers, name, now);
	note_changes(engine, 0);
	return r;
}

void engine_release(struct engine *engine, const char *client, usec_t now)
{
	layers_release(&engine->stack.layers, client, now);
	note_changes(engine, 0);
}

bool engine_has_lease(const struct engine *engine, const char *client)
{
	return layers_have_lease(&engine->stack.layers, client);
}

const struct layer *const *engine_layers(const struct engine *engine, size_t *count)
{
	*count = engine->stack.layers.count;
	return (const struct layer *const *)engine->stack.layers.items;
}

void engine_apply_settings(struct engine *engine, const struct user_settings *settings)
{
	user_settings_apply(&engine->stack.user_settings, settings);
	engine->scenes.controls_changed = true;
	note_changes(engine, ENGINE_CHANGED_SAVED | ENGINE_CHANGED_CHIPS);
}

const struct user_settings *engine_user_settings(const struct engine *engine, size_t *count)
{
	*count = engine->stack.user_settings.count;
	return engine->stack.user_settings.items;
}

void engine_reset(struct engine *engine)
{
	engine->stack.user_settings.count = 0;
	engine->scenes.controls_changed = true;
	bases_reset(&engine->stack.bases);
	layers_cut_endings(&engine->stack.layers);
	note_changes(engine, ENGINE_CHANGED_BASES | ENGINE_CHANGED_SAVED | ENGINE_CHANGED_CHIPS);
}

struct chip_view engine_view(const struct engine *engine, size_t chip)
{
	return scenes_view(&engine->scenes, chip);
}

struct color *engine_picture(const struct engine *engine, usec_t now)
{
	size_t count = engine->board->led_count;
	struct color *picture = xmemdup(engine->picture, count * sizeof(*picture));

	/* While a change waits for its plan, the list of visible playbacks is stale. */
	if (!engine->needs_plan)
		compose_peek(&engine->stack.visible, now, picture, count);
	return picture;
}

struct color engine_light(const struct engine *engine, size_t led, struct color pixel,
                          const double *microamps)
{
	return scenes_light(&engine->scenes, led, pixel, microamps);
}

int engine_check_conflicts(const struct engine *engine, const struct playback *playback,
                           struct problem *problem)
{
	return conflicts_check(&engine->offload.surroundings, playback, problem);
}

void engine_set_levels(struct engine *engine, const struct levels *levels, usec_t now)
{
	/* New levels are drawn at once, as long as their average rate stays within `fps`. */
	usec_t due = MAX(now, engine->next_sound_frame);
	usec_t interval = USEC_PER_SEC / board_daemon(engine->board)->fps;

	if (due == now)
		engine->next_sound_frame = MAX(engine->next_sound_frame, now - interval) + interval;
	if (levels->sound || engine->levels.sound)
		engine->last_sound = now;
	if (levels->sound != engine->levels.sound ||
	    (levels->beats != engine->levels.beats && layers_count_beats(&engine->stack.layers)))
		engine->needs_plan = true;
	engine->levels = *levels;
	if (!engine->needs_plan)
		schedule_sound_frame(&engine->stack.visible, due);
}

bool engine_wants_levels(const struct engine *engine)
{
	return engine->stack.wants_levels && engine->stack.standby == STANDBY_NONE;
}

void engine_breath_ended(struct engine *engine, size_t chip, usec_t now)
{
	if (!engine->needs_plan)
		engine->needs_plan = offload_plan_breath_ended(&engine->offload, chip, now);
}

void engine_chip_restarted(struct engine *engine, size_t chip)
{
	offload_plan_restart(&engine->offload, chip);
	engine->needs_plan = true;
}

void engine_standby(struct engine *engine, const char *cue, usec_t now)
{
	free(engine->standby_cue);
	engine->standby_cue = cue ? xstrdup(cue) : NULL;
	show_standby_cue(engine, now);
	engine->needs_plan = true;
}

void engine_standby_on_bases(struct engine *engine)
{
	stack_set_standby(&engine->stack, STANDBY_ON_BASES, (struct playback_list){ 0 }, 0);
	engine->needs_plan = true;
}

void engine_wake(struct engine *engine)
{
	stack_set_standby(&engine->stack, STANDBY_NONE, (struct playback_list){ 0 }, 0);
	for (size_t chip = 0; chip < engine->board->chip_count; chip++)
		scenes_resend_all(&engine->scenes, chip);
	engine->needs_plan = true;
}
