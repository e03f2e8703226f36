/* The cues and zones, as they follow their conditions and the inputs in their keys. */
#pragma once

#include "daemon/engine/engine.h"

struct follower {
	const struct placed_effect *placed;
	bool is_cue;
	bool is_stale; /* the engine may not yet show what the fields here say */

	bool holds;     /* its `when` */
	bool has_begun; /* `when` has come true since the last update */
	bool is_over;   /* its layer has ended, or was stopped, since `when` came true */
	bool is_called; /* StartCue has asked for it, with these: */
	struct props call_keys;
	struct actor caller;

	bool shows;        /* the engine has it, with the keys in `shown` */
	bool is_timed;     /* its layer has a `duration`, and outlasts the condition */
	bool must_restart; /* a reload has changed its target or its effect */
	struct props shown;
	char *hindrance; /* why it cannot show, or NULL */
};

struct follower_list {
	struct follower **items;
	size_t count;
};

/* Starts zeroed, but for the engine. */
struct followers {
	struct engine *engine;
	const struct board *board;
	const struct input_value *values;
	struct follower *cues, *zones;
	struct follower_list *by_input; /* those that have the input in a key */
	struct follower_list stale;
};

/* Comes after engine_set_board(). A cue that still exists keeps its state. */
void followers_set_board(struct followers *followers, const struct board *board,
                         const struct input_value *values, usec_t now);
void followers_clear(struct followers *followers);

/* These two only record a change, and followers_update() tells the engine. */
void followers_touch(struct followers *followers, size_t input);
void followers_set_holds(struct followers *followers, size_t cue, bool holds);
void followers_update(struct followers *followers, usec_t now);

/* Whether every cue and zone that has the input in a key could take this value. */
MUST_USE int followers_check(const struct followers *followers, size_t input,
                             const struct input_value *value, struct problem *problem);

MUST_USE int followers_start_cue(struct followers *followers, const char *name,
                                 const struct props *keys, const struct actor *actor, usec_t now,
                                 struct problem *problem);
void followers_forget_layer(struct followers *followers, const char *name);

/* As of the engine's last step: whether some of it is uncovered, on a chip that is on. */
bool follower_is_in_sight(const struct followers *followers, const struct follower *follower);
