/* What the daemon's runtime joins, without its I/O: an engine, its rules and its scenes. */
#pragma once

#include "daemon/state/saved-inputs.h"
#include "lib/engine/scenes/scenes.h"
#include "tests/fuzz/fixture.h"

/* It must not move once it has started. */
struct player {
	const struct board *board;
	struct engine *engine;
	struct rules *rules;
	struct scenes *scenes;
	struct saved_inputs inputs;
	usec_t now;
};

void player_start(struct player *player, const struct board *board);
void player_clear(struct player *player);
void player_reload(struct player *player, const struct board *board);

/* Lets that time pass, and draws. Returns whether the daemon would now write its state. */
bool player_step(struct player *player, usec_t time);

/* Steps at times from now to next year, in silence and in sound. */
void player_run(struct player *player);

/* Gives an input a value as its source would, or else as a call. */
MUST_USE int player_set_input(struct player *player, size_t input, const char *text,
                              struct problem *problem);

/* The text of the state file, for the caller to free. */
char *player_save(const struct player *player);
MUST_USE int player_restore(struct player *player, const char *bytes, size_t size,
                            struct problem *problem);

/* The saved state must come back whole, and be saved as the same text again. */
void require_round_trip(const struct player *player);
