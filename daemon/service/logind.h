/* Sleep, resume and system shutdown, as logind or, without it, the kernel tells of them. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>
#include <systemd/sd-event.h>

#include "lib/util/macros.h"

struct logind;

struct logind_events {
	/* Sleep waits until logind_allow_sleep(). A doubled signal is passed on once. */
	void (*suspend)(void *userdata);
	/* Once for each resume, whether or not the sleep was announced. */
	void (*resume)(void *userdata);
};

/* Until it has a bus, it hears only the kernel. */
MUST_USE int logind_new(sd_event *event, const struct logind_events *events, void *userdata,
                        struct logind **ret);
void logind_free(struct logind *logind);

/* NULL says that the bus is gone. A missing logind is no error: it is asked whenever it appears. */
int logind_set_bus(struct logind *logind, sd_bus *bus);

/* Call once for each `suspend`. The last call lets go of the lock, if logind still waits for it. */
void logind_allow_sleep(struct logind *logind);

/* Whether logind has announced that the system is going down. */
bool logind_is_shutting_down(const struct logind *logind);
