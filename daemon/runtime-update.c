/* One turn of the runtime: rules, engine, output and saving. Standby waits on those turns. */
#include "daemon/runtime-update.h"

#include "daemon/runtime-sources.h"
#include "daemon/state/store.h"
#include "lib/board/sections/cue.h"
#include "lib/board/sections/daemon.h"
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

void runtime_notify(struct runtime *runtime, unsigned changes)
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

unsigned runtime_take_changes(struct runtime *runtime)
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
	unsigned changes = runtime_take_changes(runtime);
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
	runtime_notify(runtime, changes);
}

void runtime_end_waits(struct runtime *runtime)
{
	while (runtime->waits) {
		CLEANUP(free) struct wait *wait = runtime->waits;

		runtime->waits = wait->next;
		wait->done(wait->userdata);
	}
}

bool runtime_has_cue(const struct runtime *runtime, const char *name)
{
	struct problem unused;

	return board_find_cue(runtime->board, name, &unused);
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
	if (system_is_going_down && runtime_has_cue(runtime, "shutdown"))
		engine_standby(runtime->engine, STAYS_EXIT, "shutdown", clock_now());
	else if (board_daemon(runtime->board)->on_exit == ON_EXIT_KEEP)
		engine_standby_on_bases(runtime->engine);
	else
		engine_standby(runtime->engine, STAYS_EXIT, NULL, clock_now());
	settle(runtime, EXIT_DISK_TIMEOUT, done, userdata);
}
