/* Makes each chip's scene from the picture and the offload plan, and gives out its changes. */
#pragma once

#include "lib/engine/offload/planner.h"
#include "lib/engine/scene-maker.h"
#include "lib/engine/stack/stack.h"

struct chip_scenes {
	const struct engine_events *events;
	void *userdata;
	const struct stack *stack;
	struct offload_plan *offload;

	const struct board *board;
	struct scene_maker *makers; /* by chip */
	usec_t next_dimming;        /* the next frame of a fade of brightness; or USEC_NEVER */
};

void chip_scenes_set_board(struct chip_scenes *scenes, const struct board *board, usec_t now);
void chip_scenes_clear(struct chip_scenes *scenes);

/* Begins a plan: finds which chips are due for a refresh. */
void chip_scenes_prepare(struct chip_scenes *scenes, usec_t now);

/* Ends a plan, after the stack and offload planners have run. Returns when a refresh is due. */
usec_t chip_scenes_plan(struct chip_scenes *scenes, usec_t now);

/* Takes the chips whose brightness fades to their next frame. It does not allocate. */
void chip_scenes_dim(struct chip_scenes *scenes, usec_t now);

/* Notes that the chip's pixels may have changed. */
void chip_scenes_touch(struct chip_scenes *scenes, size_t chip);

/* Makes the chip's next scene go out with every register, which restarts what it runs. */
void chip_scenes_resend_all(struct chip_scenes *scenes, size_t chip);

/* Whether chip_scenes_queue_frames() may be used before the next plan. */
bool chip_scenes_can_queue(const struct chip_scenes *scenes);

/* These send the changes of the touched chips through the events. They do not allocate. */
void chip_scenes_send(struct chip_scenes *scenes, const struct color *picture);
void chip_scenes_queue_frames(struct chip_scenes *scenes, const struct color *picture, usec_t time);

struct chip_view chip_scenes_view(const struct chip_scenes *scenes, size_t chip);

/* An LED's light after power, brightness and budget: from its pixel, or else `microamps`. */
struct color chip_scenes_light(const struct chip_scenes *scenes, size_t index, struct color pixel,
                               const double *microamps);
