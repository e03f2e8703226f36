/* Conditions that are being followed. A change of an input costs only the watches that use it. */
#pragma once

#include "lib/rules/condition.h"
#include "lib/util/log.h"

/*
 * Called for the condition's first outcome, and for each change. `at_start` says that nothing has
 * happened: the condition is new, or one of its sources has reported for the first time.
 */
typedef void (*watch_fn)(void *userdata, size_t index, bool holds, bool at_start, usec_t now);

struct watch_owner {
	watch_fn changed;
	void *userdata;
	size_t index;
	bool sets_inputs; /* so it can be part of a circle */
};

struct watch {
	char *name, *text; /* copies, by which a reload finds the watch again */
	const struct condition *condition;
	struct watch_owner owner;
	struct term_state *states;
	bool is_evaluated, holds;
	usec_t due; /* when a `for` comes true, or USEC_NEVER */

	bool is_queued, is_timing;
	bool has_news; /* something has happened since it was evaluated, beyond a first value */
	bool at_start; /* of the outcome that its owner is about to hear */

	unsigned firings; /* since `firings_since`, with no call from outside between them */
	usec_t firings_since;
	uint64_t last_call, cut_in_run;
};

struct watch_list {
	struct watch **items;
	size_t count;
};

/* Starts zeroed. */
struct watches {
	const struct inputs *inputs;
	const struct input_value *values;
	struct watch_list all, queue, timing;
	struct watch_list *by_input;
	struct watch_list retired; /* from a reload until the next run */
	bool is_running;
	uint64_t calls, runs;
	struct log_limit log_limit;
};

/* Retires every watch. The old inputs must still exist. */
void watches_set_inputs(struct watches *watches, const struct inputs *inputs,
                        const struct input_value *values);
void watches_clear(struct watches *watches);

/* Takes the state of a retired watch that has the same name, text and callback. */
void watches_add(struct watches *watches, const char *name, const struct condition *condition,
                 struct watch_owner owner);

/* Queues the watches of an input that has changed. */
void watches_touch(struct watches *watches, size_t input, bool is_first);

/* A change that comes from a call is no part of a circle, however often it comes. */
void watches_note_call(struct watches *watches);

/* Evaluates the queued watches. Gives those whose outcome is new, for watches_tell() to free. */
MUST_USE struct watch_list watches_evaluate(struct watches *watches, usec_t now);
void watches_tell(struct watches *watches, struct watch_list changed, usec_t now);

/* Evaluates and tells until nothing is queued. Returns when a `for` is next due. */
usec_t watches_run(struct watches *watches, usec_t now);
