#include "lib/engine/offload/planner.h"

#include <errno.h>
#include <string.h>

#include "lib/engine/events.h"
#include "lib/engine/offload/describe.h"

/* A playback that is no older than this has not visibly begun. */
#define FRESH_TIME (20 * USEC_PER_MSEC)

/* One run of offload_plan_update(). */
struct planner {
	struct offload_plan *plan;
	const struct board *board;
	const struct offload_input *input;
	struct offload_outcome outcome;
};

static void plan_again_by(struct planner *planner, usec_t time)
{
	planner->outcome.next_plan = MIN(planner->outcome.next_plan, time);
}

static void note_change(struct planner *planner, const struct playback *playback)
{
	planner->outcome.changes |=
		playback->is_layer ? ENGINE_CHANGED_LAYERS : ENGINE_CHANGED_BASES;
}

static void set_reason(struct planner *planner, struct playback *playback, const char *reason)
{
	if (strcmp(playback->offload.reason ?: "", reason ?: "") == 0)
		return;
	free(playback->offload.reason);
	playback->offload.reason = reason ? xstrdup(reason) : NULL;
	note_change(planner, playback);
}

static void set_motion(struct planner *planner, struct playback *playback)
{
	bool moves = playback->visible.lit && playback_moves(playback, planner->input->now);
	enum motion motion = playback->chip_clock.runs ? MOTION_CHIP
	                     : moves                   ? MOTION_SOFTWARE
	                                               : MOTION_STATIC;

	if (motion != playback->offload.motion)
		note_change(planner, playback);
	playback->offload.motion = motion;
}

static void leave_to_software(struct planner *planner, struct playback *playback,
                              const char *reason)
{
	playback_follow_host(playback, planner->input->now);
	playback->offload.due = 0;
	playback->offload.breaths = 0;
	set_reason(planner, playback, reason);
}

/* For a playback that has passed offload_check_alone(). */
static struct compiled compile(const struct planner *planner, const struct playback *playback,
                               size_t chip)
{
	struct compiled compiled = { 0 };
	struct problem unused;

	if (offload_compile(planner->board, playback, chip, playback->chip_clock.origin, &compiled,
	                    &unused) < 0) {
		compiled_clear(&compiled);
		compiled.facts.rate = 1;
	}
	return compiled;
}

/* Whether the chips already run the playback's program. A reload may have changed that program. */
static bool chips_run_it(const struct planner *planner, const struct playback *playback,
                         const struct chip_list *chips)
{
	for (size_t i = 0; i < chips->count; i++) {
		size_t chip = chips->items[i];
		const void *running = planner->plan->chips[chip].previous_program;
		CLEAR_WITH(compiled_clear)
		struct compiled compiled = compile(planner, playback, chip);

		if (!running || !compiled.program ||
		    !planner->board->chips[chip].model->offload->includes(running,
		                                                          compiled.program))
			return false;
	}
	return true;
}

/* Stops the effect after the current breath. Returns the effect's time when every LED is dark. */
static usec_t finish_breath(struct playback *playback, usec_t time)
{
	const struct effect *effect = &playback->config.effect;
	usec_t cycle = effect_cycle(effect);
	struct breath breath;

	(void)effect_as_breath(effect, &breath);

	usec_t breaths = MAX(time - breath.delay, 0) / cycle + 1;
	usec_t all_dark = effect_lead_in(effect, &playback->layout) + breaths * cycle - breath.rest;

	playback_stop_after(playback, (unsigned)breaths);
	return MAX(breaths * cycle, all_dark);
}

/*
 * If the chip can take over now, sets `origin` to the effect's time at which it starts, and returns
 * NULL. Otherwise returns the reason for waiting.
 */
static const char *find_origin(struct planner *planner, struct playback *playback,
                               const struct program_facts *facts, usec_t *origin)
{
	const struct effect *effect = &playback->config.effect;
	struct offload_status *status = &playback->offload;
	usec_t time = playback_time(playback, planner->input->now);
	bool in_steps = facts->stored_pictures > 0;
	bool leading_in = in_steps && time < effect_lead_in(effect, &playback->layout);
	bool phase_is_unseen = !playback->visible.was_lit && !leading_in && !effect->sync;

	*origin = 0;
	if (!in_steps && facts->loop_time == 0)
		return playback->visible.was_lit || time > FRESH_TIME || time < 0
		               ? "the chip can only start a single breath from its beginning"
		               : NULL;
	if (phase_is_unseen || planner->input->on_standby || effect_line_in_steps(effect) > 0) {
		*origin = in_steps ? next_step_edge(playback, 0) : 0;
		return NULL;
	}

	if (status->due == 0)
		status->due = in_steps ? next_step_edge(playback, MAX(time, 1))
		                       : finish_breath(playback, time);
	if (time < status->due) {
		plan_again_by(planner, playback_when(playback, status->due));
		return in_steps ? "it goes to the chip with its next step"
		                : "it goes to the chip when this breath has ended";
	}
	status->breaths = facts->uses_mark ? playback->moment.stop_after : 0;
	*origin = in_steps ? status->due : status->breaths * effect_cycle(effect);
	return NULL;
}

static void hand_over(struct planner *planner, struct playback *playback,
                      const struct chip_list *chips, const struct program_facts *facts)
{
	usec_t origin;
	const char *waits_for = find_origin(planner, playback, facts, &origin);

	set_reason(planner, playback, waits_for);
	if (waits_for)
		return;
	playback_follow_chip(playback, origin, facts->rate, planner->input->now);
	playback->offload.starting = true;
	playback->offload.due = 0;
	for (size_t i = 0; i < chips->count; i++)
		planner->plan->chips[chips->items[i]].restart = true;
}

/* Checks all that could keep the playback off its chips, and claims the breathing mark for it. */
static int admit(struct planner *planner, struct playback *playback, const struct chip_list *chips,
                 struct program_facts *facts, struct problem *problem)
{
	const struct offload_input *input = planner->input;
	const struct effect *effect = &playback->config.effect;
	int r = offload_check_alone(planner->board, playback, problem);

	if (r < 0)
		return r;
	if (effect->sync && effect->offload != OFFLOAD_REQUIRE && !input->on_standby)
		return problem_set(
			problem, -EBUSY,
			"it has sync = yes, and the chip's clock would drift out of step");
	if (input->on_standby ? playback->visible.mixed : playback->visible.overlaid)
		return problem_set(problem, -EBUSY, "a layer lies over a part of it");
	if (playback_is_fading(playback, planner->input->now))
		return problem_set(problem, -EBUSY, "it is fading");
	for (size_t i = 0; i < chips->count; i++)
		if (!dimmer_lights(&input->dimmers[chips->items[i]], playback))
			return problem_set(problem, -EBUSY, "chip '%s' is off",
			                   planner->board->chips[chips->items[i]].name);
	r = conflicts_check(&planner->plan->surroundings, playback, problem);
	if (r < 0)
		return r;

	struct chip_plan *first = &planner->plan->chips[chips->items[0]];
	CLEAR_WITH(compiled_clear)
	struct compiled compiled = compile(planner, playback, chips->items[0]);

	*facts = compiled.facts;
	/* Stored pictures cannot be dimmed without starting their loop again. */
	for (size_t i = 0; i < chips->count && facts->stored_pictures > 0 && facts->loop_time > 0;
	     i++)
		if (input->dimmers[chips->items[i]].fades)
			return problem_set(problem, -EBUSY, "the brightness is fading");
	if (facts->uses_mark && first->marked)
		return problem_set(problem, -EBUSY, "another breath is using the chip's V_BM pin");
	if (facts->uses_mark)
		first->marked = playback;
	return 0;
}

static void decide(struct planner *planner, struct playback *playback)
{
	const struct chip_clock *clock = &playback->chip_clock;
	struct program_facts facts;
	struct problem problem;
	struct chip_list chips;

	/* A breath that has risen and holds no longer moves, but the chip keeps it at no cost. */
	if (!playback->visible.lit || playback->progress.finished ||
	    (!offload_is_wanted(playback) && !clock->runs)) {
		bool fading =
			playback->visible.lit && playback_is_fading(playback, planner->input->now);

		leave_to_software(planner, playback, fading ? "it is fading" : NULL);
		return;
	}
	offload_list_chips(planner->board, playback, &chips);
	if (admit(planner, playback, &chips, &facts, &problem) < 0) {
		leave_to_software(planner, playback, problem.text);
		return;
	}
	if (clock->runs) {
		playback_follow_chip(playback, clock->origin, facts.rate, clock->since);
		if (chips_run_it(planner, playback, &chips)) {
			set_reason(planner, playback, NULL);
			return;
		}
		leave_to_software(planner, playback, NULL);
	}
	hand_over(planner, playback, &chips, &facts);
}

/* A chip restarts all that it runs at once, and a master starts together with its slaves. */
static void spread_restarts(struct chip_plan *chips, const struct board *board)
{
	for (size_t chip = 0; chip < board->chip_count; chip++)
		if (board->chips[chip].cascade_from != NO_CHIP)
			chips[board->chips[chip].cascade_from].restart |= chips[chip].restart;
	for (size_t chip = 0; chip < board->chip_count; chip++)
		if (board->chips[chip].cascade_from != NO_CHIP)
			chips[chip].restart |= chips[board->chips[chip].cascade_from].restart;
}

/* Follows the restart of a chip that runs the playback. A single breath must not play twice. */
static void follow_restart(struct planner *planner, struct playback *playback, size_t chip)
{
	CLEAR_WITH(compiled_clear) struct compiled compiled = compile(planner, playback, chip);
	const struct program_facts *facts = &compiled.facts;
	usec_t origin = playback->chip_clock.origin;

	if (facts->stored_pictures == 0 && facts->loop_time == 0) {
		leave_to_software(planner, playback,
		                  playback->progress.animated ? "the chip would start it again"
		                                              : NULL);
		return;
	}
	if (facts->stored_pictures == 0)
		origin = playback->offload.breaths * effect_cycle(&playback->config.effect);
	playback_follow_chip(playback, origin, facts->rate, planner->input->now);
}

static void install(struct planner *planner, struct playback *playback)
{
	struct chip_list chips;

	offload_list_chips(planner->board, playback, &chips);
	if (planner->plan->chips[chips.items[0]].restart && !playback->offload.starting)
		follow_restart(planner, playback, chips.items[0]);
	playback->offload.starting = false;
	if (!playback->chip_clock.runs)
		return;

	for (size_t i = 0; i < chips.count; i++) {
		size_t chip = chips.items[i];
		struct chip_plan *plan = &planner->plan->chips[chip];
		CLEAR_WITH(compiled_clear)
		struct compiled compiled = compile(planner, playback, chip);

		if (compiled.facts.loop_time > plan->runs.facts.loop_time)
			plan->loop_start = playback->chip_clock.since + compiled.lag;
		if (compiled.program)
			compiled_merge(&plan->runs, &compiled,
			               planner->board->chips[chip].model->offload);
	}
	plan_again_by(planner, playback_end(playback));
}

static void retire_program(struct chip_plan *chip)
{
	if (chip->runs.program) {
		free(chip->previous_program);
		chip->previous_program = TAKE(chip->runs.program);
	}
	compiled_clear(&chip->runs);
	chip->marked = NULL;
}

struct offload_outcome offload_plan_update(struct offload_plan *plan,
                                           const struct offload_input *input)
{
	const struct board *board = plan->surroundings.board;
	const struct playback_list *visible = input->visible, *hidden = input->hidden;
	struct planner planner = { plan, board, input, { .next_plan = USEC_NEVER } };

	for (size_t chip = 0; chip < board->chip_count; chip++)
		retire_program(&plan->chips[chip]);
	for (size_t i = 0; i < hidden->count; i++) {
		leave_to_software(&planner, hidden->items[i], NULL);
		set_motion(&planner, hidden->items[i]);
	}

	surroundings_update(&plan->surroundings, visible, input->now);
	for (size_t i = 0; i < visible->count; i++)
		decide(&planner, visible->items[i]);
	spread_restarts(plan->chips, board);
	for (size_t i = 0; i < visible->count; i++) {
		if (visible->items[i]->chip_clock.runs)
			install(&planner, visible->items[i]);
		set_motion(&planner, visible->items[i]);
	}

	for (struct chip_plan *chip = plan->chips; chip < plan->chips + board->chip_count; chip++) {
		if (chip->restart && chip->runs.program)
			chip->restart_count = ++plan->last_restart_count;
		chip->restart = false;
		free(TAKE(chip->previous_program));
	}
	return planner.outcome;
}

void offload_plan_set_board(struct offload_plan *plan, const struct board_diff *diff,
                            const struct color *picture)
{
	struct chip_plan *chips = NEW(struct chip_plan, diff->after->chip_count);

	for (size_t i = 0; i < diff->after->chip_count; i++) {
		if (diff->chips[i].same_name == NO_CHIP)
			continue;

		struct chip_plan *before = &plan->chips[diff->chips[i].same_name];

		retire_program(before);
		chips[i].previous_program = TAKE(before->previous_program);
		chips[i].restart_count = before->restart_count;
	}
	offload_plan_clear(plan);
	plan->chips = chips;
	plan->surroundings =
		(struct surroundings){ diff->after, picture, NEW(bool, diff->after->led_count) };
}

void offload_plan_clear(struct offload_plan *plan)
{
	for (size_t i = 0; plan->chips && i < plan->surroundings.board->chip_count; i++) {
		compiled_clear(&plan->chips[i].runs);
		free(plan->chips[i].previous_program);
	}
	free(plan->chips);
	free(plan->surroundings.moving);
}

void offload_plan_restart(struct offload_plan *plan, size_t chip)
{
	plan->chips[chip].restart = true;
}

bool offload_plan_breath_ended(struct offload_plan *plan, size_t chip, usec_t now)
{
	struct playback *playback = plan->chips[chip].marked;
	struct breath breath;

	if (!playback || !playback->chip_clock.runs ||
	    !effect_as_breath(&playback->config.effect, &breath))
		return false;

	/* The edge marks the end of a breath, so correct the nominal clock by it. */
	usec_t turns = ++playback->offload.breaths * effect_cycle(&playback->config.effect);

	playback_follow_chip(playback, breath.delay + turns - breath.rest,
	                     playback->chip_clock.rate, now);
	return true;
}
