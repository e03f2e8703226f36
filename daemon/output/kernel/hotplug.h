/* A worker's sleep, which ends when an LED may have come or gone. */
#pragma once

#include <stdbool.h>

#include "lib/util/macros.h"

/* The kernel announces devices by uevent; inotify covers links and folders outside sysfs. */
struct hotplug {
	int uevents, inotify; /* -1 where the system refuses one */
};

struct hotplug hotplug_open(void);
void hotplug_close(struct hotplug *hotplug);

/* Returns false if the coming of this folder could go unnoticed. */
bool hotplug_watch(const struct hotplug *hotplug, const char *folder);

/* Sleeps until the eventfd is written to, or `deadline`. Returns whether to look at the LEDs. */
bool hotplug_wait(const struct hotplug *hotplug, int wake_fd, usec_t deadline);
