/* The state file has a part for each owner of saved state: a file here, and a row in format.c. */
#pragma once

#include "daemon/state/entry.h"

/* Those whose state is saved. All but the engine may be NULL. */
struct state_owners {
	struct engine *engine;
	struct saved_inputs *inputs;
	struct scenes *scenes;
};

struct restoring {
	const struct state_owners *owners;
	usec_t now;
	struct report *report;
};

struct entry_kind {
	const char *word; /* as in [word] */
	/* Returns false if the entry is too damaged to be of use. */
	bool (*restore)(const struct restoring *restoring, const struct entry *entry);
	bool keys_stand_alone; /* so a damaged line does not spoil the others */
};

struct state_part {
	/* Writes the owner's entries. The same state must always give the same text. */
	void (*write)(const struct state_owners *owners, FILE *out);
	const struct entry_kind *kinds; /* ends with a row that has no word */
};

extern const struct state_part engine_part, inputs_part, scenes_part;
