#include "lib/engine/chip-scenes.h"

#include <math.h>
#include <string.h>

#include "lib/board/sections/daemon.h"
#include "lib/engine/render/compose.h"
#include "lib/engine/render/schedule.h"

/* In the place of a queued frame's time. */
#define NOT_AHEAD USEC_NEVER

void chip_scenes_clear(struct chip_scenes *scenes)
{
	for (size_t i = 0; scenes->makers && i < scenes->board->chip_count; i++)
		scene_maker_clear(&scenes->makers[i]);
	free(scenes->makers);
}

void chip_scenes_set_board(struct chip_scenes *scenes, const struct board *board, usec_t now)
{
	chip_scenes_clear(scenes);
	scenes->board = board;
	scenes->makers = NEW(struct scene_maker, board->chip_count);
	for (size_t i = 0; i < board->chip_count; i++)
		scene_maker_init(&scenes->makers[i], board, i, scenes->stack->dimmers.controls[i],
		                 now);
}

/* A refresh restarts what the chip runs, so it waits for the start of a turn. */
static usec_t refresh_time(const struct chip_scenes *scenes, size_t chip)
{
	const struct scene_maker *maker = &scenes->makers[chip];
	const struct chip_plan *plan = &scenes->offload->chips[chip];
	usec_t time = maker->refreshed + maker->chip->refresh, loop = plan->runs.facts.loop_time;

	if (maker->chip->refresh == 0 || scenes->stack->standby != STANDBY_NONE)
		return USEC_NEVER;
	if (loop == 0)
		return time;
	return plan->loop_start + (MAX(time - plan->loop_start, 1) + loop - 1) / loop * loop;
}

void chip_scenes_resend_all(struct chip_scenes *scenes, size_t chip)
{
	scenes->makers[chip].resend_all = true;
	offload_plan_restart(scenes->offload, chip);
}

void chip_scenes_prepare(struct chip_scenes *scenes, usec_t now)
{
	for (size_t chip = 0; chip < scenes->board->chip_count; chip++) {
		struct scene_maker *maker = &scenes->makers[chip];

		maker->view.controls = scenes->stack->dimmers.controls[chip];
		if (now >= refresh_time(scenes, chip)) {
			maker->refreshed = now;
			chip_scenes_resend_all(scenes, chip);
		}
	}
}

/* Whether the playback comes back to its brightest colour again and again, or the chip runs it. */
static bool loops(const struct playback *playback)
{
	const struct effect *effect = &playback->config.effect;

	if (playback->chip_clock.runs || playback_follows_sound(playback))
		return true;
	return playback->progress.animated && effect->repeat != 1 &&
	       effect_cycle(effect) != USEC_NEVER;
}

static void add_activity(struct chip_scenes *scenes, const struct playback *playback, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	float peak = playback->drawn ? 1 : effect_peak(effect), reaches[CONFIG_MAX_CHIPS];
	bool looping = loops(playback), fading = playback_is_fading(playback, now);

	for (size_t i = 0; i < playback->chip_count; i++)
		reaches[playback->chips[i]] = ceiling_reach(
			&scenes->board->chips[playback->chips[i]], effect_brightness(effect), peak);
	for (size_t i = 0; i < playback->leds.count; i++) {
		if (!playback->visible.leds[i])
			continue;

		size_t led = playback->leds.items[i], chip = scenes->board->leds[led].chip;
		struct scene_maker *maker = &scenes->makers[chip];
		struct led_activity *activity = &maker->activity[led - maker->chip->first_led];

		activity->reach = MAX(activity->reach, reaches[chip]);
		activity->loops |= looping;
		activity->fades |= fading;
		maker->fades |= fading || (playback->progress.animated && !looping);
	}
}

/* Adds what a playback means for the modes of its chips. Playbacks come from the bottom up. */
static void add_modes(struct chip_scenes *scenes, const struct playback *playback, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	bool wants_line_in = effect_uses_line_in(effect) && !playback->progress.finished;
	bool modulates = wants_line_in && effect->modulate == MODULATE_LINE_IN &&
	                 ramp_at(&playback->alpha, now) >= 1;

	for (size_t i = 0; i < playback->chip_count; i++)
		scenes->makers[playback->chips[i]].topmost_leds = 0;
	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t chip = scenes->board->leds[playback->leds.items[i]].chip;
		struct scene_maker *maker = &scenes->makers[chip];
		const struct dimmer *dimmer = &scenes->stack->dimmers.items[chip];

		if (!playback->visible.leds[i] || !dimmer_lights(dimmer, playback))
			continue;
		if (!dimmer->is_fully_on && (playback->config.layer.stays & STAYS_OFF))
			maker->lasting = scenes->stack->lasting + maker->chip->first_led;
		/* Line-in acts on the whole chip, so one playback must have all its LEDs. */
		maker->line_in = ++maker->topmost_leds == maker->chip->led_count && modulates;
		maker->view.line_in_is_suspended |= wants_line_in;
		maker->awake = true;
		if (playback->offload.motion > maker->view.motion) {
			maker->view.motion = playback->offload.motion;
			maker->view.offload_reason = playback->offload.reason ?: "";
		}
	}
}

static void settle_line_in(struct scene_maker *maker, const struct compiled *runs)
{
	struct chip_view *view = &maker->view;
	bool has_line_in = maker->chip->model->features & CHIP_HAS_LINE_IN;
	bool picks_steps = runs->facts.stored_pictures > 0 && runs->facts.loop_time == 0;

	maker->line_in &= has_line_in;
	view->line_in_is_suspended &= has_line_in && !maker->line_in && !picks_steps;
	if (maker->line_in && view->motion == MOTION_STATIC)
		view->motion = MOTION_CHIP;
	if (view->line_in_is_suspended && !view->offload_reason[0])
		view->offload_reason =
			"line-in acts on the whole chip, and something else shows on it";
}

void chip_scenes_dim(struct chip_scenes *scenes, usec_t now)
{
	scenes->next_dimming = USEC_NEVER;
	for (size_t chip = 0; chip < scenes->board->chip_count; chip++) {
		const struct dimmer *dimmer = &scenes->stack->dimmers.items[chip];

		if (!dimmer->fades)
			continue;

		usec_t next = next_on_grid(board_daemon(scenes->board)->fps, now);

		scene_maker_set_brightness(&scenes->makers[chip], dimmer, now);
		chip_scenes_touch(scenes, chip);
		next = MAX(next, now + dimmer_step_time(dimmer));
		scenes->next_dimming = MIN(scenes->next_dimming, next);
	}
}

usec_t chip_scenes_plan(struct chip_scenes *scenes, usec_t now)
{
	const struct board *board = scenes->board;
	const struct stack *stack = scenes->stack;
	CLEANUP(free) struct color *goal = NULL; /* the picture once every fade has ended */
	usec_t next_refresh = USEC_NEVER;

	for (size_t chip = 0; chip < board->chip_count; chip++)
		scene_maker_begin_plan(
			&scenes->makers[chip],
			stack->dimmers.items[chip].is_on && stack->standby != STANDBY_ON_CUE, now);
	for (size_t i = 0; i < stack->visible.count; i++) {
		add_modes(scenes, stack->visible.items[i], now);
		add_activity(scenes, stack->visible.items[i], now);
	}
	for (size_t chip = 0; chip < board->chip_count; chip++) {
		struct scene_maker *maker = &scenes->makers[chip];
		usec_t refresh = refresh_time(scenes, chip);

		maker->fades |= stack->dimmers.items[chip].fades;
		if (maker->fades && !goal) {
			goal = NEW(struct color, board->led_count);
			compose(&stack->visible, USEC_NEVER, goal, board->led_count);
		}
		scene_maker_set_brightness(maker, &stack->dimmers.items[chip], USEC_NEVER);
		scene_maker_set_goal(maker, goal, &scenes->offload->chips[chip].runs);
		settle_line_in(maker, &scenes->offload->chips[chip].runs);
		/* A slave has no clock while its master is shut down, so the master stays awake. */
		if (maker->awake && maker->chip->cascade_from != NO_CHIP)
			scenes->makers[maker->chip->cascade_from].awake = true;
		next_refresh = MIN(next_refresh, refresh);
	}
	chip_scenes_dim(scenes, now);
	return next_refresh;
}

void chip_scenes_touch(struct chip_scenes *scenes, size_t chip)
{
	scenes->makers[chip].touched = true;
}

static bool shares_budget(const struct scene_maker *maker)
{
	return maker->awake && maker->chip->settings.board_budget > 0;
}

/* Draws the touched chips as if each were alone, and returns the demand of the whole board. */
static struct demand draw_touched(struct chip_scenes *scenes, const struct color *picture,
                                  usec_t ahead)
{
	struct demand total = { 0 };

	for (size_t chip = 0; chip < scenes->board->chip_count; chip++) {
		struct scene_maker *maker = &scenes->makers[chip];

		if (ahead != NOT_AHEAD && (maker->touched || shares_budget(maker)))
			fade_guard_save(&maker->pipeline.guard, ahead);
		if (maker->touched) {
			maker->demand.least = 0;
			scene_maker_draw(maker, picture, &scenes->offload->chips[chip], INFINITY);
			maker->allowance = maker->demand.wanted = maker->load.microamps;
		}
		total.wanted += shares_budget(maker) ? maker->demand.wanted : 0;
		total.least += shares_budget(maker) ? maker->demand.least : 0;
	}
	return total;
}

/* Makes the drafts. A chip whose share of the board's budget changes is touched too. */
static void draw_board(struct chip_scenes *scenes, const struct color *picture, usec_t ahead)
{
	struct demand total = draw_touched(scenes, picture, ahead);

	for (size_t chip = 0; chip < scenes->board->chip_count; chip++) {
		struct scene_maker *maker = &scenes->makers[chip];

		if (!shares_budget(maker))
			continue;

		double allowance =
			demand_allowance(maker->demand, total, maker->chip->settings.board_budget);

		if (allowance == maker->allowance)
			continue;
		maker->allowance = allowance;
		maker->touched = true;
		scene_maker_draw(maker, picture, &scenes->offload->chips[chip], allowance);
	}
}

void chip_scenes_send(struct chip_scenes *scenes, const struct color *picture)
{
	draw_board(scenes, picture, NOT_AHEAD);
	for (size_t chip = 0; chip < scenes->board->chip_count; chip++) {
		struct scene_maker *maker = &scenes->makers[chip];

		if (!maker->touched)
			continue;
		maker->shown_load = maker->load;
		if (maker->must_send || maker->resend_all ||
		    !chip_scene_equal(maker->draft, maker->sent)) {
			chip_scene_copy(maker->sent, maker->draft);
			scenes->events->scene(scenes->userdata, chip, maker->sent,
			                      maker->resend_all);
		}
		maker->touched = maker->must_send = maker->resend_all = false;
	}
}

/* A frame cannot carry stored pictures, and the board's budget may dim those at any time. */
bool chip_scenes_can_queue(const struct chip_scenes *scenes)
{
	for (size_t chip = 0; chip < scenes->board->chip_count; chip++)
		if (shares_budget(&scenes->makers[chip]) &&
		    scenes->offload->chips[chip].runs.facts.stored_pictures > 0)
			return false;
	return scenes->events->queue_frame;
}

void chip_scenes_queue_frames(struct chip_scenes *scenes, const struct color *picture, usec_t time)
{
	draw_board(scenes, picture, time);
	for (size_t chip = 0; chip < scenes->board->chip_count; chip++) {
		struct scene_maker *maker = &scenes->makers[chip];
		size_t size = chip_frame_size(maker->sent);

		if (!maker->touched)
			continue;
		maker->touched = false;
		if (memcmp(maker->draft->current, maker->sent->current, size) == 0)
			continue;
		memcpy(maker->sent->current, maker->draft->current, size);
		scenes->events->queue_frame(scenes->userdata, chip, time, maker->sent);
		/* Only a new scene cancels queued frames, so the next one must be sent. */
		maker->must_send = true;
	}
}

struct chip_view chip_scenes_view(const struct chip_scenes *scenes, size_t chip)
{
	if (chip == NO_CHIP)
		return (struct chip_view){ .controls = user_settings_controls(
						   &scenes->stack->user_settings, NULL),
			                   .offload_reason = "" };

	struct chip_view view = scenes->makers[chip].view;

	view.microamps = scenes->makers[chip].shown_load.microamps;
	return view;
}

struct color chip_scenes_light(const struct chip_scenes *scenes, size_t index, struct color pixel,
                               const double *microamps)
{
	const struct led *led = &scenes->board->leds[index];
	const struct scene_maker *maker = &scenes->makers[led->chip];

	if (microamps)
		return pwm_color_of(&maker->pipeline, led, microamps);
	return scene_maker_light(maker, index - maker->chip->first_led, &led->colors, pixel);
}
