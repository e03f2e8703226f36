/* The daemon's D-Bus service. */
#pragma once

#include "daemon/runtime.h"

struct service;

struct service_events {
	/* Once: the name is ours, or there is no bus to wait for. */
	void (*ready)(void *userdata);
	/* The bus will not give us the name. The reason has been logged. */
	void (*refused)(void *userdata);
	/* The answer to service_stop(), which may come inside it. */
	void (*stopped)(void *userdata, bool system_is_going_down);
};

/* Serves the runtime whenever there is a bus. It joins from the loop, and never blocks it. */
MUST_USE int service_new(sd_event *event, struct runtime *runtime, bool session,
                         const struct service_events *events, void *userdata, struct service **ret);

/*
 * Finds out within a second whether the system is going down, unless the caller knows that it is.
 * From then on it takes no more calls, though those under way are still answered. The name is kept
 * to the end.
 */
void service_stop(struct service *service, bool system_is_going_down);

/* Call after runtime_free(), which may still send replies. Accepts NULL. */
void service_free(struct service *service);
