#include "daemon/runtime.h"

#include "daemon/runtime-events.h"
#include "daemon/runtime-sources.h"
#include "daemon/runtime-update.h"
#include "daemon/state/store.h"
#include "lib/board/sections/audio.h"
#include "lib/engine/dry-run.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"

static int on_timer(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	runtime_update(userdata);
	return 0;
}

static void on_saved(void *userdata)
{
	runtime_update(userdata);
}

int runtime_load_board(const char *file, struct report *report, struct board **ret)
{
	CLEANUP(board_free) struct board *board = NULL;
	int r = board_load(file, report, &board);

	if (r >= 0)
		r = dry_run_check_board(board, report);
	if (r >= 0)
		*ret = TAKE(board);
	return r;
}

int runtime_new(sd_event *event, const struct runtime_options *options, struct board *board,
                struct runtime **ret)
{
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff = board_diff_make(NULL, board, NULL, NULL);
	CLEANUP(runtime_free) struct runtime *runtime = NEW(struct runtime, 1);

	runtime->options = options;
	runtime->board = board;
	runtime->engine = engine_new(board, &runtime_engine_events, runtime, clock_now());
	runtime->rules = rules_new(board, runtime->engine);
	runtime->scenes = scenes_new(board, runtime->engine, runtime->rules);

	int r = timer_new(event, on_timer, runtime, &runtime->timer);

	if (r >= 0)
		r = audio_new(event, &runtime_audio_events, runtime, &runtime->audio);
	if (r >= 0)
		r = output_new(event, options->simulate, &runtime_output_events, runtime,
		               &runtime->output);
	if (r >= 0)
		r = output_configure(runtime->output, &diff);
	if (r >= 0)
		r = sources_new(event, runtime->output, options->simulate, &runtime_sources_events,
		                runtime, &runtime->sources);
	if (r < 0)
		return r;
	runtime_sources_configure(runtime->sources, board);
	audio_configure(runtime->audio, board_audio(board));
	*ret = TAKE(runtime);
	return 0;
}

void runtime_free(struct runtime *runtime)
{
	if (!runtime)
		return;
	output_free(TAKE(runtime->output));
	runtime_end_waits(runtime);
	sources_free(runtime->sources);
	audio_free(runtime->audio);
	store_free(runtime->store);
	saved_inputs_clear(&runtime->saved_inputs);
	scenes_free(runtime->scenes);
	rules_free(runtime->rules);
	engine_free(runtime->engine);
	board_free(runtime->board);
	sd_event_source_disable_unref(runtime->timer);
	free(runtime);
}

static void greet(const struct runtime *runtime)
{
	const struct board *board = runtime->board;

	if (board->chip_count == 0)
		log_info(
			"no chips yet: describe yours in %s ('isledctl scan' helps), then run 'sudo isledctl reload'",
			runtime->options->config_file);
	else
		log_info("driving %zu LED%s on %zu chip%s", board->led_count,
		         board->led_count == 1 ? "" : "s", board->chip_count,
		         board->chip_count == 1 ? "" : "s");
}

int runtime_start(struct runtime *runtime)
{
	struct actor self = { .user = getuid(), .admin = true };
	struct problem problem;
	struct state_owners owners = { runtime->engine, &runtime->saved_inputs, runtime->scenes };
	int r = store_new(sd_event_source_get_event(runtime->timer), runtime->options->state_dir,
	                  owners, on_saved, runtime, &runtime->store);

	if (r < 0)
		return r;
	saved_inputs_apply(&runtime->saved_inputs, runtime->board, runtime->rules);
	(void)runtime_take_changes(runtime);
	(void)rules_step(runtime->rules, clock_now());
	if (runtime_has_cue(runtime, "startup") &&
	    engine_start_cue(runtime->engine, "startup", &(struct props){ 0 }, &self, clock_now(),
	                     &problem) < 0)
		log_warning("cannot start the cue 'startup': %s", problem.text);
	runtime_update(runtime);
	greet(runtime);
	return 0;
}

/* Takes the board over if it succeeds, and changes nothing if it fails. */
static int change_board(struct runtime *runtime, struct board *board)
{
	struct board *before = runtime->board;
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff =
		board_diff_make(before, board, output_is_same_hardware, runtime->output);
	int r = output_configure(runtime->output, &diff);

	if (r < 0)
		return r;
	runtime->board = board;
	engine_set_board(runtime->engine, &diff, clock_now());
	rules_set_board(runtime->rules, board, clock_now());
	scenes_set_board(runtime->scenes, board);
	saved_inputs_apply(&runtime->saved_inputs, board, runtime->rules);
	runtime_sources_configure(runtime->sources, board);
	audio_configure(runtime->audio, board_audio(board));
	if (runtime->listener)
		runtime->listener->board_changed(runtime->listener_data, &diff);
	board_free(before);
	runtime_update(runtime);
	return 0;
}

int runtime_reload(struct runtime *runtime, struct report *report)
{
	CLEANUP(board_free) struct board *board = NULL;
	int r = runtime_load_board(runtime->options->config_file, report, &board);

	report_log(report);
	if (r < 0) {
		log_error("the configuration is not reloaded, and the old one stays in force");
		return r;
	}
	r = change_board(runtime, board);
	if (r < 0)
		return log_errno(r, "cannot set up the new configuration's buses");
	board = NULL;
	log_info("reloaded %s", runtime->options->config_file);
	greet(runtime);
	return 0;
}
