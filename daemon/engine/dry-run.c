#include "daemon/engine/dry-run.h"

#include <errno.h>

#include "daemon/engine/internal.h"

struct engine *forecast_new(const struct board *board)
{
	static const struct engine_events no_events;
	struct engine *engine = engine_new(board, &no_events, NULL, 0);

	/* Unlike a step, this plans without giving out a scene. */
	(void)engine_picture(engine, 0);
	return engine;
}

int forecast_base(const struct show *show, struct problem *problem)
{
	if (!show->handover.obstacle || show->handover.due > 0)
		return 0;
	return problem_set(problem, -EOPNOTSUPP, "%s", show->handover.obstacle);
}

int forecast_layer(const struct engine *engine, const struct show *show, struct problem *problem)
{
	return neighbours_check(engine, show, problem);
}

int forecast_parked(const struct board *board, const struct board_show *cue,
                    const struct show *whole, size_t chip, struct problem *problem)
{
	CLEANUP(show_free) struct show *part = NULL;

	return parked_make_part(board, cue, whole, chip, &part, problem);
}

static bool needs_the_chip(const struct effect *effect)
{
	return effect->offload == OFFLOAD_REQUIRE || effect_uses_line_in(effect);
}

/* Returns whether the show needs the chip, so that its neighbours matter. */
static bool check_alone(const struct board *board, const struct board_show *source,
                        enum look_use use, struct report *report)
{
	CLEANUP(show_free) struct show *show = NULL;
	struct problem problem;

	if (source->effect && show_from_board(board, source, use, &show, &problem) < 0)
		report_error(report, source->origin, "%s", problem.text);
	return show && needs_the_chip(&show->look.effect);
}

static int check_among_zones(const struct engine *engine, const struct show *show,
                             struct problem *problem)
{
	size_t chips[CONFIG_MAX_CHIPS];
	size_t count = fit_list_chips(engine->board, show, chips);

	for (size_t i = 0; i < count && effect_uses_line_in(&show->look.effect); i++)
		if (engine->outputs[chips[i]].line_in_is_suspended)
			return problem_set(
				problem, -EOPNOTSUPP,
				"line-in acts on the whole chip, but a later zone takes a part of '%s'",
				engine->board->chips[chips[i]].name);
	if (show->look.effect.offload == OFFLOAD_REQUIRE && forecast_base(show, problem) < 0)
		return problem_set(problem, -EOPNOTSUPP, "the chip cannot run this effect: %s",
		                   problem->text);
	return 0;
}

static void check_zones_together(const struct board *board, struct report *report)
{
	CLEANUP(engine_free) struct engine *engine = forecast_new(board);
	struct base **base = engine->bases;
	struct problem problem;

	for (const struct zone *zone = board->zones; zone < board->zones + board->zone_count;
	     zone++)
		if (zone->base.effect && check_among_zones(engine, (*base++)->show, &problem) < 0)
			report_error(report, zone->base.origin, "%s", problem.text);
}

int forecast_check_board(const struct board *board, struct report *report)
{
	bool neighbours_matter = false;

	for (size_t i = 0; i < board->zone_count; i++)
		neighbours_matter |= check_alone(board, &board->zones[i].base, LOOK_ZONE, report);
	if (neighbours_matter && report->errors == 0)
		check_zones_together(board, report);
	for (size_t i = 0; i < board->cue_count; i++)
		(void)check_alone(board, &board->cues[i], LOOK_LAYER, report);
	return report->errors > 0 ? -EBADMSG : 0;
}
