/* Replaces a file so that a power cut leaves the old one or the new, on a thread of its own. */
#pragma once

#include <systemd/sd-event.h>

#include "lib/util/macros.h"

struct writer;

/* `done` runs on the loop, with 0 or a negative errno. */
MUST_USE int writer_start(sd_event *event, const char *folder, const char *name, const char *text,
                          void (*done)(void *userdata, int error), void *userdata,
                          struct writer **ret);

/* Does not wait: a write that is under way finishes without calling `done`. Accepts NULL. */
void writer_free(struct writer *writer);
