/* What users have set, as the text of the state file. docs/state.md describes the format. */
#pragma once

#include "daemon/engine/engine.h"

#define STATE_VERSION 1
#define STATE_MAX_BYTES (32 << 20)

/* The caller frees it. The same state always gives the same text. */
char *state_format(const struct engine *engine);

/*
 * Puts saved state into the engine. A bad entry is left out, with a finding in the report. Nothing
 * is restored on -EBADMSG, for a file that is not whole, or on -EPROTO, for a newer version.
 */
MUST_USE int state_restore(struct engine *engine, const char *file, const char *bytes, size_t size,
                           usec_t now, struct report *report, struct problem *problem);
