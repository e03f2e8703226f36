/* Makes each chip's scene from the picture and the offload plan, and gives it out when it changes.
 */
#pragma once

#include "daemon/engine/offload/planner.h"
#include "daemon/engine/stack/stack.h"

/* What a chip is doing. */
struct chip_view {
	struct controls controls;
	enum motion motion;
	const char *offload_reason; /* why the chip does not run what moves on it, or "" */
	bool line_in_is_suspended;  /* a playback wants line-in, but does not have the whole chip */
	double microamps;
};

struct scenes {
	const struct engine_events *events;
	void *userdata;
	const struct stack *stack;
	struct offload_plan *offload;

	const struct board *board;
	struct scene_maker *makers; /* by chip */
	bool *chip_is_on;           /* by power and brightness */
	bool controls_changed;      /* since the last scenes_prepare() */
};

void scenes_set_board(struct scenes *scenes, const struct board *board, usec_t now);
void scenes_clear(struct scenes *scenes);

/* Begins a plan: finds which chips are on, and which are due for a refresh. */
void scenes_prepare(struct scenes *scenes, usec_t now);

/* Ends a plan, after the stack and offload planners have run. Returns when a refresh is due. */
usec_t scenes_plan(struct scenes *scenes, usec_t now);

/* Notes that the chip's pixels may have changed. */
void scenes_touch(struct scenes *scenes, size_t chip);

/* Makes the chip's next scene go out with every register, which restarts what it runs. */
void scenes_resend_all(struct scenes *scenes, size_t chip);

/* These send the changes of the touched chips through the events. They do not allocate. */
void scenes_send(struct scenes *scenes, const struct color *picture);
void scenes_queue_frames(struct scenes *scenes, const struct color *picture, usec_t time);

struct chip_view scenes_view(const struct scenes *scenes, size_t chip);

/* An LED's light after power, brightness and budget: from its pixel, or from `microamps` if given.
 */
struct color scenes_light(const struct scenes *scenes, size_t led, struct color pixel,
                          const double *microamps);
