#include "daemon/runtime.h"

#include "daemon/engine/dry-run.h"
#include "daemon/runtime-sources.h"
#include "daemon/state/store.h"
#include "lib/board/sections/audio.h"
#include "lib/board/sections/cue.h"
#include "lib/board/sections/daemon.h"
#include "lib/board/sections/input.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"

#define LEVELS_LEASE (2 * USEC_PER_SEC)

/* The longest pause after a frame. A stopped process would otherwise count as a slow frame. */
#define MAX_PAUSE (100 * USEC_PER_MSEC)

/* A busy flash card can take seconds to sync, and the write ends with the process. */
#define EXIT_DISK_TIMEOUT (10 * USEC_PER_SEC)

/* A suspend or an exit that waits until the chips and the state file are written. */
struct wait {
	struct runtime *runtime;
	runtime_done_fn done;
	void *userdata;
	bool chips_pending;
	usec_t deadline; /* for the disk */
	struct wait *next;
};

static void notify(struct runtime *runtime, unsigned changes)
{
	if (runtime->listener && changes)
		runtime->listener->changed(runtime->listener_data, changes);
}

/* Calls `done` for each finished wait, and returns the earliest deadline of the others. */
static usec_t settle_waits(struct runtime *runtime, usec_t now)
{
	usec_t deadline = USEC_NEVER;

	for (struct wait **link = &runtime->waits; *link;) {
		struct wait *wait = *link;

		if (wait->chips_pending ||
		    (store_is_busy(runtime->store) && now < wait->deadline)) {
			deadline = wait->chips_pending ? deadline : MIN(deadline, wait->deadline);
			link = &wait->next;
			continue;
		}
		*link = wait->next;
		wait->done(wait->userdata);
		free(wait);
	}
	return deadline;
}

/*
 * Steps the engine, and returns the time of the next step. Frames that take longer than their
 * interval would leave no time for calls, so each is followed by a pause of half its length.
 */
static usec_t step(struct runtime *runtime, usec_t now)
{
	if (now < runtime->pause_end && !engine_needs_plan(runtime->engine))
		return runtime->pause_end;

	usec_t next = engine_step(runtime->engine, now), end = clock_now();

	runtime->pause_end = end + MIN((end - now) / 2, MAX_PAUSE);
	return MAX(next, runtime->pause_end);
}

static usec_t step_rules(struct runtime *runtime, usec_t now)
{
	usec_t next;

	if (runtime->saved_inputs.has_news)
		saved_inputs_apply(&runtime->saved_inputs, runtime->board, runtime->rules);
	do {
		next = rules_step(runtime->rules, now);
	} while (scenes_step(runtime->scenes, now));
	return next;
}

static unsigned take_changes(struct runtime *runtime)
{
	unsigned of_rules = rules_take_changes(runtime->rules);
	unsigned of_scenes = scenes_take_changes(runtime->scenes);

	if (of_rules & RULES_CHANGED_SAVED)
		saved_inputs_capture(&runtime->saved_inputs, runtime->board, runtime->rules);
	return engine_take_changes(runtime->engine) |
	       (of_scenes & SCENES_CHANGED_LIST ? RUNTIME_CHANGED_SCENES : 0) |
	       (of_scenes & SCENES_CHANGED_SAVED ? ENGINE_CHANGED_SAVED : 0) |
	       (of_rules & RULES_CHANGED_INPUTS ? RUNTIME_CHANGED_INPUTS : 0) |
	       (of_rules & RULES_CHANGED_SAVED ? ENGINE_CHANGED_SAVED : 0);
}

void runtime_update(struct runtime *runtime)
{
	usec_t now = clock_now(), rules_are_due = step_rules(runtime, now);
	usec_t frame_is_due = step(runtime, now), next = MIN(rules_are_due, frame_is_due);
	unsigned changes = take_changes(runtime);
	bool levels_leased = now < runtime->levels_wanted_until && !runtime->asleep;

	output_commit(runtime->output);
	runtime_sources_update(runtime->sources, runtime->board, runtime->rules);
	audio_set_wanted(runtime->audio, levels_leased || engine_wants_levels(runtime->engine));
	if (levels_leased)
		next = MIN(next, runtime->levels_wanted_until);
	if (changes & ENGINE_CHANGED_SAVED)
		store_touch(runtime->store);

	usec_t deadline = settle_waits(runtime, now);

	timer_set(runtime->timer, MIN(next, deadline));
	notify(runtime, changes);
}

static int on_timer(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	runtime_update(userdata);
	return 0;
}

static void on_saved(void *userdata)
{
	runtime_update(userdata);
}

static void on_scene(void *userdata, size_t chip, const struct chip_scene *scene, bool resend_all)
{
	struct runtime *runtime = userdata;

	output_set_scene(runtime->output, chip, scene, resend_all);
}

static void on_queue_frame(void *userdata, size_t chip, usec_t time, const struct chip_scene *scene)
{
	struct runtime *runtime = userdata;

	output_queue_frame(runtime->output, chip, time, scene);
}

static void on_layer_ended(void *userdata, const char *name, const char *reason)
{
	struct runtime *runtime = userdata;

	log_debug("layer %s has ended: %s", name, reason);
	if (runtime->listener)
		runtime->listener->layer_ended(runtime->listener_data, name, reason);
}

static void on_status_changed(void *userdata, size_t chip)
{
	struct runtime *runtime = userdata;
	struct output_status status;

	sources_chip_changed(runtime->sources, chip);
	output_get_status(runtime->output, chip, &status);
	if (status.online)
		engine_chip_restarted(runtime->engine, chip);
	runtime_update(runtime);
	notify(runtime, ENGINE_CHANGED_CHIPS);
}

static void on_pin_changed(void *userdata, size_t chip, unsigned channel, bool level)
{
	struct runtime *runtime = userdata;

	sources_pin_changed(runtime->sources, chip, channel, level);
	if (runtime->listener)
		runtime->listener->pin_changed(runtime->listener_data, chip, channel, level);
}

static void on_breath_ended(void *userdata, size_t chip)
{
	struct runtime *runtime = userdata;

	engine_breath_ended(runtime->engine, chip, clock_now());
	runtime_update(runtime);
}

static void on_levels(void *userdata, const struct levels *levels)
{
	struct runtime *runtime = userdata;

	runtime->levels = *levels;
	engine_set_levels(runtime->engine, levels, clock_now());
	runtime_update(runtime);
}

static void on_audio_state(void *userdata)
{
	notify(userdata, RUNTIME_CHANGED_AUDIO);
}

static void on_reading(void *userdata, size_t input, enum source_part part,
                       const struct source_reading *reading)
{
	struct runtime *runtime = userdata;

	rules_report(runtime->rules, board_input_part(runtime->board, input, part), reading->text,
	             reading->reason, reading->is_first, clock_now());
	if (part == SOURCE_PART_VALUE &&
	    board_input_sections(runtime->board)->sources[input].kind == SOURCE_TIME)
		scenes_report_time(runtime->scenes, input, reading->occurrence);
}

static void on_input_event(void *userdata, size_t input, enum source_part part)
{
	struct runtime *runtime = userdata;

	rules_fire_event(runtime->rules, board_input_part(runtime->board, input, part),
	                 clock_now());
}

static void on_sources_settled(void *userdata)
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
	static const struct engine_events engine_events = { on_scene, on_layer_ended,
		                                            on_queue_frame };
	static const struct output_events output_events = { on_status_changed, on_pin_changed,
		                                            on_breath_ended };
	static const struct audio_events audio_events = { on_levels, on_audio_state };
	static const struct sources_events sources_events = { on_reading, on_input_event,
		                                              on_sources_settled };
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff = board_diff_make(NULL, board, NULL, NULL);
	CLEANUP(runtime_free) struct runtime *runtime = NEW(struct runtime, 1);

	runtime->options = options;
	runtime->board = board;
	runtime->engine = engine_new(board, &engine_events, runtime, clock_now());
	runtime->rules = rules_new(board, runtime->engine);
	runtime->scenes = scenes_new(board, runtime->engine, runtime->rules);

	int r = timer_new(event, on_timer, runtime, &runtime->timer);

	if (r >= 0)
		r = audio_new(event, &audio_events, runtime, &runtime->audio);
	if (r >= 0)
		r = output_new(event, options->simulate, &output_events, runtime, &runtime->output);
	if (r >= 0)
		r = output_configure(runtime->output, &diff);
	if (r >= 0)
		r = sources_new(event, runtime->output, options->simulate, &sources_events, runtime,
		                &runtime->sources);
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
	while (runtime->waits) {
		CLEANUP(free) struct wait *wait = runtime->waits;

		runtime->waits = wait->next;
		wait->done(wait->userdata);
	}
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

static bool has_cue(const struct runtime *runtime, const char *name)
{
	struct problem unused;

	return board_find_cue(runtime->board, name, &unused);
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
	(void)take_changes(runtime);
	(void)rules_step(runtime->rules, clock_now());
	if (has_cue(runtime, "startup") &&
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

void runtime_want_levels(struct runtime *runtime)
{
	runtime->levels_wanted_until = clock_now() + LEVELS_LEASE;
	runtime_update(runtime);
}

static void on_chips_settled(void *userdata, const struct output_result *result UNUSED)
{
	struct wait *wait = userdata;

	wait->chips_pending = false;
	if (wait->runtime->output)
		runtime_update(wait->runtime);
}

static void settle(struct runtime *runtime, usec_t disk_timeout, runtime_done_fn done,
                   void *userdata)
{
	struct wait *wait = NEW(struct wait, 1);

	store_flush(runtime->store);
	runtime_update(runtime);
	*wait = (struct wait){
		.runtime = runtime,
		.done = done,
		.userdata = userdata,
		.chips_pending = true,
		.deadline = clock_now() + disk_timeout,
		.next = runtime->waits,
	};
	runtime->waits = wait;
	if (output_sync(runtime->output, OUTPUT_TIMEOUT, on_chips_settled, wait) < 0)
		on_chips_settled(wait, NULL);
}

void runtime_suspend(struct runtime *runtime, runtime_done_fn done, void *userdata)
{
	if (!runtime->asleep) {
		log_info("going to sleep");
		runtime->asleep = true;
		engine_standby(runtime->engine, STAYS_SLEEP, "sleep", clock_now());
		output_suspend(runtime->output);
	}
	settle(runtime, OUTPUT_TIMEOUT, done, userdata);
}

void runtime_resume(struct runtime *runtime)
{
	log_info("resuming");
	runtime->asleep = false;
	output_resume(runtime->output);
	sources_resume(runtime->sources);
	engine_wake(runtime->engine);
	runtime_update(runtime);
}

void runtime_leave(struct runtime *runtime, bool system_is_going_down, runtime_done_fn done,
                   void *userdata)
{
	runtime->levels_wanted_until = 0;
	if (system_is_going_down && has_cue(runtime, "shutdown"))
		engine_standby(runtime->engine, STAYS_EXIT, "shutdown", clock_now());
	else if (board_daemon(runtime->board)->on_exit == ON_EXIT_KEEP)
		engine_standby_on_bases(runtime->engine);
	else
		engine_standby(runtime->engine, STAYS_EXIT, NULL, clock_now());
	settle(runtime, EXIT_DISK_TIMEOUT, done, userdata);
}
