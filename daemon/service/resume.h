/* Learns from the kernel that the system has slept, without polling and without logind. */
#pragma once

#include <systemd/sd-event.h>

#include "lib/util/macros.h"

struct resume_watch;

MUST_USE int resume_watch_new(sd_event *event, void (*resumed)(void *userdata), void *userdata,
                              struct resume_watch **ret);
void resume_watch_free(struct resume_watch *watch); /* accepts NULL */

/* Keeps the watch from reporting a sleep that has already happened. */
void resume_watch_forget(struct resume_watch *watch);
