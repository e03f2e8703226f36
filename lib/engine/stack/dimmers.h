/* Keeps each chip's dimmer heading for what the master's and its own settings say. */
#pragma once

#include "lib/engine/render/dimmer.h"
#include "lib/engine/stack/user-settings.h"

struct dimmers {
	const struct board *board;
	struct dimmer *items;                       /* by chip */
	struct controls controls[CONFIG_MAX_CHIPS]; /* each chip's own */
};

/* A chip that keeps its name keeps its fade. */
void dimmers_set_board(struct dimmers *dimmers, const struct board *board,
                       const struct user_settings_list *list);

/*
 * Fades to what the list now says. If `changed` sets a power, that also gives a new time to a fade
 * that was already heading there. It may be NULL.
 */
void dimmers_follow(struct dimmers *dimmers, const struct user_settings_list *list,
                    const struct user_settings *changed, usec_t fade, usec_t now);

/* With `cut`, all fades end at once. Returns when the next fade ends, or USEC_NEVER. */
usec_t dimmers_plan(struct dimmers *dimmers, bool cut, usec_t now);

/* The time between two frames of its fade that could differ, however high `fps` is. */
usec_t dimmer_step_time(const struct dimmer *dimmer);
