/* The daemon's D-Bus service. */
#pragma once

#include "daemon/runtime.h"

struct service;

struct service_events {
	void (*bus_lost)(void *userdata);
	/* The answer to service_stop(), which may come inside it. */
	void (*stopped)(void *userdata, bool system_is_going_down);
};

/* Connects, makes the objects, and then takes the name. It logs its own failure. */
MUST_USE int service_new(sd_event *event, struct runtime *runtime, bool session,
                         const struct service_events *events, void *userdata, struct service **ret);

/*
 * Finds out within a second whether the system is going down. From then on it takes no more calls,
 * though those under way are still answered. The name is kept to the end.
 */
void service_stop(struct service *service);

/* Call after runtime_free(), which may still send replies. Accepts NULL. */
void service_free(struct service *service);
