/* The stack: all that users and the board have asked to be shown, and which of it can be seen. */
#pragma once

#include "lib/engine/stack/bases.h"
#include "lib/engine/stack/dimmers.h"
#include "lib/engine/stack/layers.h"

/* On standby the chips must do without the daemon: the system sleeps, or the daemon is leaving. */
enum standby {
	STANDBY_NONE,
	STANDBY_ON_CUE,   /* the standby playbacks show, under the layers that stay */
	STANDBY_ON_BASES, /* the bases show, under the layers that stay */
};

struct stack {
	struct bases bases;
	struct layers layers;
	struct user_settings_list user_settings;
	struct dimmers dimmers;
	float *input_levels; /* by input, for `modulate` */

	enum standby standby;
	enum stays occasion;              /* of the standby: sleep or exit */
	struct playback_list standby_cue; /* owns its playbacks */

	/* Set by each plan. Any change to the stack leaves these stale until the next. */
	struct playback_list visible; /* from the bottom up */
	struct playback_list hidden;
	bool *lasting;     /* by LED: it has a layer with `stays = off` */
	bool wants_levels; /* something that could be seen follows the sound */
	usec_t planned;
};

void stack_clear(struct stack *stack);

/* Takes over the playbacks and their list, which is empty but for STANDBY_ON_CUE. */
void stack_set_standby(struct stack *stack, enum standby standby, struct playback_list cue,
                       usec_t now);

/*
 * Ends what is due, and finds what is visible. Returns when the next plan is due, or USEC_NEVER.
 * On the chips of the layers in `favoured`, nothing below them shows but still layers.
 */
usec_t stack_plan(struct stack *stack, const struct playback_list *favoured, usec_t last_sound,
                  usec_t now);
