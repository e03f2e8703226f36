/* isledd --check. Each section prints itself, and this adds how the engine would run effects. */
#include "daemon/check.h"

#include "lib/board/sections/cue.h"
#include "lib/board/sections/daemon.h"
#include "lib/board/sections/effect.h"
#include "lib/engine/dry-run.h"
#include "lib/engine/offload/compile.h"
#include "lib/engine/offload/standby-cue.h"

struct check_printer {
	struct board_printer printer;
	const struct engine *dry_run;
	const struct base *const *next_base; /* the dry run has one for each zone with an effect */
};

/* Returns whether the playback moves, in which case the caller must finish the line. */
static bool print_head(FILE *out, const struct placed_effect *source,
                       const struct playback *playback)
{
	bool moves = offload_is_wanted(playback) || effect_uses_line_in(&playback->config.effect);
	bool has_own_type = props_find(&source->keys, "type");

	(void)fprintf(out, "  %s %s on %zu LED%s: %s", has_own_type ? "type" : "effect",
	              has_own_type ? playback->config.effect.type->name : source->effect,
	              playback->leds.count, playback->leds.count == 1 ? "" : "s",
	              moves ? "" : "static\n");
	return moves;
}

static void print_base(FILE *out, const struct placed_effect *zone, const struct base *base)
{
	struct problem problem;

	if (!print_head(out, zone, base->playback))
		return;
	if (!base->playback->visible.any)
		(void)fputs("hidden, because later zones take all its LEDs\n", out);
	else if (dry_run_base(base->playback, &problem) < 0)
		(void)fprintf(out, "software, because %s\n", problem.text);
	else
		(void)fputs("the chip runs it alone\n", out);
}

static void print_standby_parts(FILE *out, const struct board *board,
                                const struct placed_effect *cue, const struct playback *whole)
{
	struct problem problem;

	(void)fputs("no software runs by then, so each chip is left to itself\n", out);
	for (size_t i = 0; i < whole->chip_count; i++) {
		CLEANUP(playback_free) struct playback *part = NULL;

		(void)fprintf(out, "    chip %s ", board->chips[whole->chips[i]].name);
		if (standby_cue_part(board, cue, whole, whole->chips[i], &part, &problem) < 0)
			(void)fprintf(out, "stays dark, because %s\n", problem.text);
		else
			(void)fputs("runs its part, by its own clock\n", out);
	}
}

static void print_layer(FILE *out, const struct board *board, const struct placed_effect *cue,
                        const struct playback *playback, const struct engine *dry_run)
{
	bool on_standby = choice_find("sleep|shutdown", cue->name) >= 0;
	struct problem problem;

	if (!print_head(out, cue, playback))
		return;
	if (!offload_is_wanted(playback) || offload_check_alone(board, playback, &problem) >= 0) {
		(void)fputs("the chip runs it alone\n", out);
		if (!on_standby && offload_is_wanted(playback) &&
		    engine_check_conflicts(dry_run, playback, &problem) < 0)
			(void)fprintf(out, "    but beside the zones' defaults %s, because %s\n",
			              playback->config.effect.offload == OFFLOAD_REQUIRE
			                      ? "it is refused"
			                      : "software does",
			              problem.text);
	} else if (on_standby) {
		print_standby_parts(out, board, cue, playback);
	} else {
		(void)fprintf(out, "software, because %s\n", problem.text);
	}
}

static void explain(struct board_printer *printer, const struct placed_effect *placed,
                    enum effect_use use)
{
	struct check_printer *check = (struct check_printer *)printer;
	CLEANUP(playback_free) struct playback *playback = NULL;
	struct problem unused;

	if (use == USE_ZONE)
		print_base(printer->out, placed, *check->next_base++);
	else if (playback_from_board(printer->board, placed, use, &playback, &unused) >= 0)
		print_layer(printer->out, printer->board, placed, playback, check->dry_run);
}

void check_print(const struct board *board, FILE *out)
{
	CLEANUP(engine_free) struct engine *dry_run = dry_run_new(board);
	size_t count;
	struct check_printer check = { { board, out, explain },
		                       dry_run,
		                       engine_bases(dry_run, &count) };

	board_print(&check.printer);
	(void)fprintf(out, "chips: %zu, LEDs: %zu, zones: %zu, effects: %zu, cues: %zu; %u fps\n",
	              board->chip_count, board->led_count, board->zone_count,
	              board_effects(board)->count, board_cues(board)->count,
	              board_daemon(board)->fps);
}
