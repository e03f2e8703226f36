/*
 * The scenes of the configuration, and those that users have saved.
 *
 * They do no I/O and read no clock. A refused call changes nothing. The errors are the engine's,
 * and -ENOMSG for an unknown scene.
 */
#pragma once

#include "lib/engine/scenes/apply.h"
#include "lib/engine/scenes/times.h"

enum scenes_change {
	SCENES_CHANGED_LIST = 1 << 0,
	SCENES_CHANGED_SAVED = 1 << 1, /* something that the state file holds */
};

struct scenes {
	/* The state file holds these two. */
	struct saved_scenes saved;
	struct seen_times times;

	unsigned changes; /* of enum scenes_change, for the owner to take */

	/* The rest is private. */
	struct scene_context context;
	struct saved_scenes checkpoints; /* named by their numbers */
	uint32_t last_checkpoint;
	struct trigger *triggers; /* by scene of the board */
	bool has_due;
};

struct scenes *scenes_new(const struct board *board, struct engine *engine, struct rules *rules);
void scenes_free(struct scenes *scenes);

/* Follows rules_set_board(), while the old board still lives. */
void scenes_set_board(struct scenes *scenes, const struct board *board);

/* Returns the enum scenes_change flags that were set since the last call, and clears them. */
unsigned scenes_take_changes(struct scenes *scenes);

/* Blanks around a name do not count. A scene of the configuration hides a saved one of its name. */
MUST_USE int scenes_apply(struct scenes *scenes, const char *name, const struct props *keys,
                          usec_t now, struct problem *problem);
MUST_USE int scenes_save(struct scenes *scenes, const char *name, struct problem *problem);
MUST_USE int scenes_delete(struct scenes *scenes, const char *name, struct problem *problem);

/* Remembers what a saved scene would hold. The oldest checkpoints give way to it. */
MUST_USE int scenes_checkpoint(struct scenes *scenes, usec_t now, uint32_t *ret,
                               struct problem *problem);
/* Checkpoint 0 has nothing of any user, and is always there. */
MUST_USE int scenes_roll_back(struct scenes *scenes, uint32_t checkpoint, const struct props *keys,
                              usec_t now, struct problem *problem);

/* From a source: the occurrence that a `time` input is in, or 0. */
void scenes_report_time(struct scenes *scenes, size_t input, int64_t occurrence);

/*
 * Follows rules_step(). Applies the scenes whose time has begun, the earliest first. If it returns
 * true, it has applied one, and the rules need another step.
 */
MUST_USE bool scenes_step(struct scenes *scenes, usec_t now);
