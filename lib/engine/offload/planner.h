/*
 * Decides which playbacks the chips run by themselves, and hands them over and back.
 *
 * A chip's phase cannot be read, and it can only start a program from the beginning. So software
 * takes a playback back at its nominal phase, and hands it over only where a fresh start does not
 * show: a breath when all its LEDs have gone dark, a loop on the edge of a step.
 */
#pragma once

#include "lib/board/diff.h"
#include "lib/engine/offload/compile.h"
#include "lib/engine/offload/conflicts.h"
#include "lib/engine/render/dimmer.h"

struct chip_plan {
	struct compiled runs;    /* the merged programs of its playbacks */
	void *previous_program;  /* its program in the previous plan; or NULL */
	usec_t loop_start;       /* a moment at which its longest loop began a turn */
	struct playback *marked; /* the playback that its breathing mark follows; or NULL */
	bool restart;            /* it starts its program again with the next plan */
	uint32_t restart_count;  /* for its scene */
};

/* It starts zeroed. */
struct offload_plan {
	struct surroundings surroundings;
	struct chip_plan *chips;
	/* No two chips get the same count, since a reload may give one the other's hardware. */
	uint32_t last_restart_count;
};

/* What a plan is made from. */
struct offload_input {
	const struct playback_list *visible, *hidden;
	const struct dimmer *dimmers; /* by chip */
	bool on_standby; /* software draws no more frames, so a hand-over cannot wait */
	usec_t now;
};

struct offload_outcome {
	usec_t next_plan; /* when a playback is next handed over, or ends; or USEC_NEVER */
	unsigned changes; /* of enum engine_change */
};

/* The plan keeps reading `picture`, which has a colour for each LED of the new board. */
void offload_plan_set_board(struct offload_plan *plan, const struct board_diff *diff,
                            const struct color *picture);
void offload_plan_clear(struct offload_plan *plan);

struct offload_outcome offload_plan_update(struct offload_plan *plan,
                                           const struct offload_input *input);

/* Notes that the chip gets all its registers again, which restarts whatever it runs. */
void offload_plan_restart(struct offload_plan *plan, size_t chip);

/* Follows an edge of the chip's breathing mark. Returns whether that takes a new plan. */
bool offload_plan_breath_ended(struct offload_plan *plan, size_t chip, usec_t now);
