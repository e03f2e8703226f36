/* What runtime-update.c offers the runtime's other files. */
#pragma once

#include "daemon/runtime.h"

/* Tells the listener, if there is one and anything has changed. */
void runtime_notify(struct runtime *runtime, unsigned changes);

/* Collects and clears the changes of the engine, the rules and the scenes. */
unsigned runtime_take_changes(struct runtime *runtime);

/* Calls `done` for each suspend or exit that still waits. */
void runtime_end_waits(struct runtime *runtime);

bool runtime_has_cue(const struct runtime *runtime, const char *name);
