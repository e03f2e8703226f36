/*
 * The rules hold the inputs' values, and make the cues and zones follow them.
 *
 * They do no I/O and read no clock. A call only records a value; rules_step() then evaluates what
 * depends on it, and tells the engine. Inputs are indices into board_inputs(). The errors are the
 * engine's, and -ENODATA for an unknown input.
 */
#pragma once

#include "lib/engine/engine.h"
#include "lib/rules/condition.h"

struct rules;

enum rules_change {
	RULES_CHANGED_INPUTS = 1 << 0,
	RULES_CHANGED_SAVED = 1 << 1, /* an input with `save = yes` */
};

/* The board must outlive the rules, or their next rules_set_board(). */
struct rules *rules_new(const struct board *board, struct engine *engine);
void rules_free(struct rules *rules);
DEFINE_CLEANUP(struct rules *, rules_free)

/*
 * Follows engine_set_board(), while the old board still lives. Inputs keep their values, and
 * unchanged conditions their state. Every watch ends: make them again before the next step.
 */
void rules_set_board(struct rules *rules, const struct board *board, usec_t now);

/* Must come before each engine_step(). Returns the time of the next step, or USEC_NEVER. */
usec_t rules_step(struct rules *rules, usec_t now);

/* Returns the enum rules_change flags that were set since the last call, and clears them. */
unsigned rules_take_changes(struct rules *rules);

/* Setting inputs. */

/* Whether a call or a scene may set this value: the input has no source, and its cues take it. */
MUST_USE int rules_check_input(const struct rules *rules, size_t input, const char *text,
                               struct problem *problem);
/* Checks the value in that way, and sets it. An empty text makes the input unknown. */
MUST_USE int rules_set_input(struct rules *rules, size_t input, const char *text,
                             struct problem *problem);
/* Returns the inputs that have no source to their defaults. */
void rules_reset_inputs(struct rules *rules);

/* From a source: a value, or NULL and why there is none. A first value fires no scene. */
void rules_report(struct rules *rules, size_t input, const char *text, const char *reason,
                  bool is_first, usec_t now);
/* From a source: makes an event true, runs the watches, and makes it false again. */
void rules_fire_event(struct rules *rules, size_t input, usec_t now);
/* Whether something uses the input; a sampled one, something in sight. Ask after engine_step(). */
bool rules_want_input(const struct rules *rules, size_t input);

/* Reading. */

/* By input, as condition_explain() takes them. */
const struct input_value *rules_values(const struct rules *rules);
/* Why an input has no value from its source or a call; empty if it has. */
const char *rules_reason(const struct rules *rules, size_t input);
/* Whether a call, a scene or a source gave the value, so that it is not just the default. */
bool rules_is_set(const struct rules *rules, size_t input);

/* Cues. */

struct cue_status {
	bool holds;            /* its `when`; false if it has none */
	bool is_over;          /* it holds, but its layer was stopped or has run its time */
	const char *hindrance; /* why its `$NAME` keys keep it from showing, or NULL */
};

/* `cue` is an index into board_cues(). */
struct cue_status rules_cue_status(const struct rules *rules, size_t cue);
/* Why its `$NAME` keys keep a zone's default base from showing, or NULL. */
const char *rules_zone_hindrance(const struct rules *rules, size_t zone);

/* Watches, which are how scenes follow their conditions. */

/*
 * Called from rules_step() for the condition's first outcome, and for each change. `at_start` says
 * that nothing has happened: the condition is new, or one of its sources has reported for the first
 * time. It may set inputs and call the engine. The rules cut a circle of watches, and log it.
 */
typedef void (*rules_watch_fn)(void *userdata, size_t index, bool holds, bool at_start, usec_t now);

/* A watch that had this name and text before a reload keeps its state. `index` is the caller's. */
void rules_watch(struct rules *rules, const char *name, const struct condition *condition,
                 rules_watch_fn changed, void *userdata, size_t index);
