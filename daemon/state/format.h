/* What users have set, as the text of the state file. docs/state.md describes the format. */
#pragma once

#include "daemon/state/part.h"

#define STATE_VERSION 2
#define STATE_MAX_BYTES (32 << 20)

/* The caller frees it. The same state always gives the same text. */
char *state_format(const struct state_owners *owners);

/*
 * Gives saved state to its owners. A bad entry is left out, with a finding in the report. Nothing
 * is restored on -EBADMSG, for a file that is not whole, or on -EPROTO, for a newer version.
 */
MUST_USE int state_restore(const struct state_owners *owners, const char *file, const char *bytes,
                           size_t size, usec_t now, struct report *report, struct problem *problem);

/* For tests and tools that have no other owner. */
#define ENGINE_ALONE(owner) (&(struct state_owners){ .engine = (struct engine *)(owner) })
