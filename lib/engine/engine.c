/*
 * Joins the stack, the offload planner and the scenes.
 *
 * A change, or a deadline such as the end of a layer, makes the next step *plan*: it finds what is
 * visible and what the chips run. The steps between two plans only draw frames.
 */
#include "lib/board/sections/cue.h"
#include "lib/board/sections/daemon.h"
#include "lib/board/sections/input.h"
#include "lib/engine/engine-private.h"
#include "lib/engine/offload/standby-cue.h"
#include "lib/engine/render/compose.h"
#include "lib/engine/render/phase.h"
#include "lib/engine/render/schedule.h"
#include "lib/engine/stack/adjust.h"
#include "lib/engine/stack/reload-layers.h"

/* Waking the loop costs far more than drawing, so a step also draws this far ahead. */
#define AHEAD_TIME (250 * USEC_PER_MSEC)
/* The most LEDs in all those frames, so that a call never waits long behind them. */
#define AHEAD_LEDS 2048
/* The same, with each LED counted once for each playback on it. */
#define AHEAD_PLAYBACK_LEDS 8192

void engine_note_changes(struct engine *engine, unsigned changes)
{
	changes |= engine->stack.layers.changes | engine->stack.bases.changes;
	engine->stack.layers.changes = engine->stack.bases.changes = 0;
	engine->needs_plan |= changes != 0;
	engine->changes |= changes & ~ENGINE_CHANGED_PICTURE;
}

struct placed_effect engine_filled_cue(const struct engine *engine, size_t cue)
{
	struct placed_effect filled = board_cues(engine->board)->items[cue];

	if (engine->cue_fills[cue].is_filled)
		filled.keys = engine->cue_fills[cue].keys;
	return filled;
}

static void forget_fills(struct engine *engine)
{
	for (size_t i = 0; engine->cue_fills && i < board_cues(engine->board)->count; i++)
		props_clear(&engine->cue_fills[i].keys);
	free(engine->cue_fills);
}

struct engine *engine_new(const struct board *board, const struct engine_events *events,
                          void *userdata, usec_t now)
{
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff = board_diff_make(NULL, board, NULL, NULL);
	struct engine *engine = NEW(struct engine, 1);

	engine->stack.bases = (struct bases){
		.board = diff.before,
		.music = &engine->music,
		.check_demands = offload_check_demands,
	};
	engine->stack.layers = (struct layers){
		.board = diff.before,
		.music = &engine->music,
		.events = events,
		.userdata = userdata,
	};
	engine->scenes = (struct chip_scenes){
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
	forget_fills(engine);
	chip_scenes_clear(&engine->scenes);
	offload_plan_clear(&engine->offload);
	stack_clear(&engine->stack);
	free(engine->picture);
	free(engine->standby_cue);
	free(engine);
}

static void make_standby_cue(struct engine *engine, usec_t now)
{
	size_t index =
		engine->standby_cue ? board_cue_index(engine->board, engine->standby_cue) : NO_CUE;
	bool shows = index != NO_CUE && !engine->cue_fills[index].withheld;
	struct placed_effect cue =
		shows ? engine_filled_cue(engine, index) : (struct placed_effect){ 0 };

	stack_set_standby(&engine->stack, STANDBY_ON_CUE,
	                  standby_cue_playbacks(engine->board, shows ? &cue : NULL), now);
}

void engine_set_board(struct engine *engine, const struct board_diff *diff, usec_t now)
{
	const struct board *board = diff->after;
	struct stack *stack = &engine->stack;

	forget_fills(engine);
	free(engine->picture);
	free(stack->lasting);
	free(stack->input_levels);
	engine->board = board;
	engine->cue_fills = NEW(struct cue_fill, board_cues(board)->count);
	engine->picture = NEW(struct color, board->led_count);
	engine->standby_cue_is_stale = true;
	stack->lasting = NEW(bool, board->led_count);
	stack->input_levels = NEW(float, board_inputs(board)->count);

	offload_plan_set_board(&engine->offload, diff, engine->picture);
	dimmers_set_board(&stack->dimmers, board, &stack->user_settings);
	chip_scenes_set_board(&engine->scenes, board, now);
	bases_set_board(&stack->bases, board, now);
	layers_set_board(&stack->layers, board, now);
	engine_note_changes(engine,
	                    ENGINE_CHANGED_LAYERS | ENGINE_CHANGED_BASES | ENGINE_CHANGED_CHIPS);
}

/* Finds what is visible and what the chips run. Returns when that may next change. */
static usec_t plan_picture(struct engine *engine, const struct playback_list *favoured, usec_t now)
{
	struct stack *stack = &engine->stack;
	usec_t stack_is_due = stack_plan(stack, favoured, engine->last_sound, now);

	schedule_render_all(&stack->visible, board_daemon(engine->board)->fps, now);
	compose(&stack->visible, now, engine->picture, engine->board->led_count);

	struct offload_input input = { &stack->visible, &stack->hidden, stack->dimmers.items,
		                       stack->standby != STANDBY_NONE, now };
	struct offload_outcome offload = offload_plan_update(&engine->offload, &input);

	engine_note_changes(engine, offload.changes);
	return MIN(stack_is_due, offload.next_plan);
}

/* Whether a layer must outlast the daemon's frames, but no chip has taken it. */
static bool is_stranded(const struct stack *stack, const struct playback *playback)
{
	return (playback->config.layer.stays & stack->occasion) && playback->visible.lit &&
	       playback->progress.animated && !playback->chip_clock.runs;
}

/*
 * A layer that stays outranks whatever below it keeps it off its chip. If that is not enough, it
 * stands still at its brightest, and not wherever it happens to be.
 */
static usec_t rescue_stranded_layers(struct engine *engine, usec_t now)
{
	const struct playback_list *visible = &engine->stack.visible;
	struct playback_list stranded = { 0 };
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < visible->count; i++)
		if (is_stranded(&engine->stack, visible->items[i]))
			*APPEND(stranded.items, stranded.count) = visible->items[i];
	if (stranded.count > 0)
		next = plan_picture(engine, &stranded, now);
	for (size_t i = 0; i < visible->count; i++)
		if (is_stranded(&engine->stack, visible->items[i]))
			phase_render_lasting(visible->items[i]);
	compose(visible, now, engine->picture, engine->board->led_count);
	free(stranded.items);
	return next;
}

static void plan(struct engine *engine, usec_t now)
{
	bool on_standby = engine->stack.standby != STANDBY_NONE;
	usec_t next = dimmers_plan(&engine->stack.dimmers, on_standby, now), due;

	if (engine->stack.standby == STANDBY_ON_CUE && engine->standby_cue_is_stale)
		make_standby_cue(engine, now);
	engine->standby_cue_is_stale = false;
	chip_scenes_prepare(&engine->scenes, now);
	due = plan_picture(engine, &(struct playback_list){ 0 }, now);
	next = MIN(next, due);
	due = on_standby ? rescue_stranded_layers(engine, now) : USEC_NEVER;
	next = MIN(next, due);
	due = chip_scenes_plan(&engine->scenes, now);
	engine->next_plan = MIN(next, due);
	engine_note_changes(engine, ENGINE_CHANGED_CHIPS);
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
			chip_scenes_touch(&engine->scenes, playback->chips[chip]);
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

		if (time > horizon || time >= MIN(engine->next_plan, engine->scenes.next_dimming))
			break;
		if (draw_frame(engine, time))
			chip_scenes_queue_frames(&engine->scenes, engine->picture, time);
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
	if (now >= engine->scenes.next_dimming)
		chip_scenes_dim(&engine->scenes, now);
	chip_scenes_send(&engine->scenes, engine->picture);
	if (only_a_frame && !engine->stack.wants_levels && chip_scenes_can_queue(&engine->scenes))
		draw_ahead(engine, now);

	usec_t frame = next_frame(engine);

	return MIN(MIN(engine->next_plan, engine->scenes.next_dimming), frame);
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

void engine_fade_settings(struct engine *engine, const struct user_settings *settings, usec_t fade,
                          usec_t now)
{
	struct stack *stack = &engine->stack;

	user_settings_apply(&stack->user_settings, settings);
	dimmers_follow(&stack->dimmers, &stack->user_settings, settings,
	               fade == FADE_DEFAULT ? board_daemon(engine->board)->fade : fade, now);
	engine_note_changes(engine, ENGINE_CHANGED_SAVED | ENGINE_CHANGED_CHIPS);
}

void engine_apply_settings(struct engine *engine, const struct user_settings *settings)
{
	engine_fade_settings(engine, settings, 0, 0);
}

void engine_set_input_level(struct engine *engine, size_t input, float level)
{
	const struct playback_list *visible = &engine->stack.visible;

	level = level > 0 ? MIN(level, 1) : 0;
	if (engine->stack.input_levels[input] == level)
		return;
	engine->stack.input_levels[input] = level;
	for (size_t i = 0; !engine->needs_plan && i < visible->count; i++)
		engine->needs_plan = visible->items[i]->config.effect.modulate == MODULATE_INPUT &&
		                     visible->items[i]->config.effect.input == input;
}

const struct user_settings *engine_user_settings(const struct engine *engine, size_t *count)
{
	*count = engine->stack.user_settings.count;
	return engine->stack.user_settings.items;
}

void engine_reset(struct engine *engine, usec_t now)
{
	engine->stack.user_settings.count = 0;
	dimmers_follow(&engine->stack.dimmers, &engine->stack.user_settings,
	               &(struct user_settings){ .power = true }, 0, now);
	bases_reset(&engine->stack.bases);
	adjust_reset(&engine->stack.bases, now);
	layers_cut_endings(&engine->stack.layers);
	engine_note_changes(engine,
	                    ENGINE_CHANGED_BASES | ENGINE_CHANGED_SAVED | ENGINE_CHANGED_CHIPS);
}

struct chip_view engine_view(const struct engine *engine, size_t chip)
{
	return chip_scenes_view(&engine->scenes, chip);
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
	return chip_scenes_light(&engine->scenes, led, pixel, microamps);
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
	if (levels->sound || engine->music.levels.sound)
		engine->last_sound = now;
	if (levels->sound != engine->music.levels.sound ||
	    ((levels->beats != engine->music.levels.beats ||
	      levels->kicks != engine->music.levels.kicks) &&
	     layers_count_beats(&engine->stack.layers)))
		engine->needs_plan = true;
	engine->music.levels = *levels;
	beat_clock_follow(&engine->music.clock, 0, levels, now);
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

void engine_standby(struct engine *engine, enum stays occasion, const char *cue, usec_t now)
{
	free(engine->standby_cue);
	engine->standby_cue = cue ? xstrdup(cue) : NULL;
	engine->stack.occasion = occasion;
	make_standby_cue(engine, now);
	engine->needs_plan = true;
}

void engine_standby_on_bases(struct engine *engine)
{
	engine->stack.occasion = STAYS_EXIT;
	stack_set_standby(&engine->stack, STANDBY_ON_BASES, (struct playback_list){ 0 }, 0);
	engine->needs_plan = true;
}

void engine_wake(struct engine *engine)
{
	stack_set_standby(&engine->stack, STANDBY_NONE, (struct playback_list){ 0 }, 0);
	for (size_t chip = 0; chip < engine->board->chip_count; chip++)
		chip_scenes_resend_all(&engine->scenes, chip);
	engine->needs_plan = true;
}
