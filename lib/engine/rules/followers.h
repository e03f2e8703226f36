/* The cues and zones, as they follow their conditions and the inputs in their keys. */
#pragma once

#include "lib/engine/engine.h"

struct follower {
	const struct placed_effect *placed;
	enum effect_use use; /* USE_LAYER for a cue, or USE_ZONE */
	size_t index;        /* among the board's cues or zones */
	bool holds;          /* its `when` */
	char *hindrance;     /* why the values in its keys keep it from showing, or NULL */

	/* What the next followers_update() has to do. */
	bool must_fill, must_switch;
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

/* What runs the cue or the zone's default now, or NULL. */
const struct playback *follower_playback(const struct followers *followers,
                                         const struct follower *follower);
