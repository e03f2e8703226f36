/* Each chip's brightness as it shows, on its way to what the master's and its own settings say. */
#pragma once

#include "daemon/engine/render/playback.h"
#include "daemon/engine/stack/user-settings.h"

struct dimmer {
	struct controls controls; /* the chip's own */
	struct ramp level;        /* from 0 to 1, and 0 when off */
	struct ramp lasting;      /* for layers with `stays = off`: never 0, nor below `level` */

	/* As of the last dimmers_plan(). */
	bool fades;
	bool is_on;       /* `level` is above 0, or fades */
	bool is_fully_on; /* it is not off, nor fading to or from off */
};

struct dimmers {
	const struct board *board;
	struct dimmer *items; /* by chip */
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

static inline bool dimmer_lights(const struct dimmer *dimmer, const struct playback *playback)
{
	return dimmer->is_on || (playback->config.layer.stays & STAYS_OFF);
}
