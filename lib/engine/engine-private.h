/* What engine.c shares with the files of its calls, engine-bases.c and engine-layers.c. */
#pragma once

#include "lib/engine/engine.h"

/* A cue's keys with the values of its inputs filled in. */
struct cue_fill {
	bool is_filled; /* otherwise the board's keys count */
	bool withheld;  /* an input has no value */
	struct props keys;
};

struct engine {
	const struct board *board;
	struct stack stack;
	struct offload_plan offload;
	struct chip_scenes scenes;
	struct color *picture;      /* as last composed, which may lie ahead */
	struct cue_fill *cue_fills; /* by cue */
	char *standby_cue;          /* its name, for a reload; or NULL */
	bool standby_cue_is_stale;

	struct music music;
	usec_t last_sound, next_sound_frame;

	bool needs_plan;
	usec_t next_plan;
	unsigned changes;
};

/* Adds the stack's own changes to these, and asks for a plan if there is any. */
void engine_note_changes(struct engine *engine, unsigned changes);

/* The cue as it is filled now. It borrows its keys. */
struct placed_effect engine_filled_cue(const struct engine *engine, size_t cue);
