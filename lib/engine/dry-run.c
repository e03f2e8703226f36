#include "lib/engine/dry-run.h"

#include <errno.h>

#include "lib/board/sections/cue.h"
#include "lib/engine/offload/compile.h"

static void ignore_scene(void *userdata UNUSED, size_t chip UNUSED,
                         const struct chip_scene *scene UNUSED, bool resend_all UNUSED)
{
}

struct engine *dry_run_new(const struct board *board)
{
	/* There are no layers that could end. */
	static const struct engine_events events = { .scene = ignore_scene };
	struct engine *engine = engine_new(board, &events, NULL, 0);

	(void)engine_step(engine, 0);
	return engine;
}

int dry_run_base(const struct playback *playback, struct problem *problem)
{
	if (!playback->offload.reason || playback->offload.due > 0)
		return 0;
	return problem_set(problem, -EOPNOTSUPP, "%s", playback->offload.reason);
}

static bool needs_the_chip(const struct effect *effect)
{
	return effect->offload == OFFLOAD_REQUIRE || effect_uses_line_in(effect);
}

/* Returns whether the effect must run on the chip, which other zones could then prevent. */
static bool check_alone(const struct board *board, const struct placed_effect *source,
                        enum effect_use use, struct report *report)
{
	CLEANUP(playback_free) struct playback *playback = NULL;
	struct problem problem;

	if (source->effect && (playback_from_board(board, source, use, &playback, &problem) < 0 ||
	                       offload_check_demands(board, playback, &problem) < 0))
		report_error(report, source->origin, "%s", problem.text);
	return playback && needs_the_chip(&playback->config.effect);
}

static int check_among_zones(const struct board *board, const struct engine *engine,
                             const struct playback *playback, struct problem *problem)
{
	struct chip_list chips;

	offload_list_chips(board, playback, &chips);
	for (size_t i = 0; i < chips.count && effect_uses_line_in(&playback->config.effect); i++)
		if (engine_view(engine, chips.items[i]).line_in_is_suspended)
			return problem_set(
				problem, -EOPNOTSUPP,
				"line-in acts on the whole chip, but a later zone takes a part of '%s'",
				board->chips[chips.items[i]].name);
	if (playback->config.effect.offload == OFFLOAD_REQUIRE &&
	    dry_run_base(playback, problem) < 0)
		return problem_set(problem, -EOPNOTSUPP, "the chip cannot run this effect: %s",
		                   problem->text);
	return 0;
}

static void check_zones_together(const struct board *board, struct report *report)
{
	CLEANUP(engine_free) struct engine *engine = dry_run_new(board);
	size_t count;
	const struct base *const *base = engine_bases(engine, &count);
	struct problem problem;

	for (const struct zone *zone = board->zones; zone < board->zones + board->zone_count;
	     zone++)
		if (zone->base.effect &&
		    check_among_zones(board, engine, (*base++)->playback, &problem) < 0)
			report_error(report, zone->base.origin, "%s", problem.text);
}

int dry_run_check_board(const struct board *board, struct report *report)
{
	bool zones_interact = false;

	for (size_t i = 0; i < board->zone_count; i++)
		zones_interact |= check_alone(board, &board->zones[i].base, USE_ZONE, report);
	if (zones_interact && report->errors == 0)
		check_zones_together(board, report);
	for (size_t i = 0; i < board_cues(board)->count; i++)
		(void)check_alone(board, &board_cues(board)->items[i], USE_LAYER, report);
	return report->errors > 0 ? -EBADMSG : 0;
}
