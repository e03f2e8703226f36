#include "daemon/engine/dry-run.h"

#include <errno.h>

#include "daemon/engine/internal.h"

struct engine *dry_run_new(const struct board *board)
{
	static const struct engine_events no_events;
	struct engine *engine = engine_new(board, &no_events, NULL, 0);

	/* Unlike a step, this plans without giving out a scene. */
	(void)engine_picture(engine, 0);
	return engine;
}

int dry_run_base(const struct playback *playback, struct problem *problem)
{
	if (!playback->handover.offload_reason || playback->handover.due > 0)
		return 0;
	return problem_set(problem, -EOPNOTSUPP, "%s", playback->handover.offload_reason);
}

int dry_run_layer(const struct engine *engine, const struct playback *playback, struct problem *problem)
{
	return neighbours_check(engine, playback, problem);
}

int dry_run_standby(const struct board *board, const struct placed_effect *cue,
                    const struct playback *whole, size_t chip, struct problem *problem)
{
	CLEANUP(playback_free) struct playback *part = NULL;

	return parked_make_part(board, cue, whole, chip, &part, problem);
}

static bool needs_the_chip(const struct effect *effect)
{
	return effect->offload == OFFLOAD_REQUIRE || effect_uses_line_in(effect);
}

/* Returns whether the show needs the chip, so that its neighbours matter. */
static bool check_alone(const struct board *board, const struct placed_effect *source,
                        enum effect_use use, struct report *report)
{
	CLEANUP(playback_free) struct playback *playback = NULL;
	struct problem problem;

	if (source->effect && playback_from_board(board, source, use, &playback, &problem) < 0)
		report_error(report, source->origin, "%s", problem.text);
	return playback && needs_the_chip(&playback->config.effect);
}

static int check_among_zones(const struct engine *engine, const struct playback *playback,
                             struct problem *problem)
{
	size_t chips[CONFIG_MAX_CHIPS];
	size_t count = fit_list_chips(engine->board, playback, chips);

	for (size_t i = 0; i < count && effect_uses_line_in(&playback->config.effect); i++)
		if (engine->outputs[chips[i]].line_in_is_suspended)
			return problem_set(
				problem, -EOPNOTSUPP,
				"line-in acts on the whole chip, but a later zone takes a part of '%s'",
				engine->board->chips[chips[i]].name);
	if (playback->config.effect.offload == OFFLOAD_REQUIRE && dry_run_base(playback, problem) < 0)
		return problem_set(problem, -EOPNOTSUPP, "the chip cannot run this effect: %s",
		                   problem->text);
	return 0;
}

static void check_zones_together(const struct board *board, struct report *report)
{
	CLEANUP(engine_free) struct engine *engine = dry_run_new(board);
	struct base **base = engine->bases;
	struct problem problem;

	for (const struct zone *zone = board->zones; zone < board->zones + board->zone_count;
	     zone++)
		if (zone->base.effect && check_among_zones(engine, (*base++)->playback, &problem) < 0)
			report_error(report, zone->base.origin, "%s", problem.text);
}

int dry_run_check_board(const struct board *board, struct report *report)
{
	bool neighbours_matter = false;

	for (size_t i = 0; i < board->zone_count; i++)
		neighbours_matter |= check_alone(board, &board->zones[i].base, USE_ZONE, report);
	if (neighbours_matter && report->errors == 0)
		check_zones_together(board, report);
	for (size_t i = 0; i < board->cue_count; i++)
		(void)check_alone(board, &board->cues[i], USE_LAYER, report);
	return report->errors > 0 ? -EBADMSG : 0;
}
