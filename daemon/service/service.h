/* The daemon's face on D-Bus. */
#pragma once

#include "daemon/runtime.h"

struct service;

/* Connects, makes the objects, and then takes the name. It logs its own failure. */
MUST_USE int service_new(sd_event *event, struct runtime *runtime, bool session,
                         void (*bus_lost)(void *userdata), void *userdata, struct service **ret);

/* Takes no more calls, though those under way are still answered. The name is kept to the end. */
void service_stop(struct service *service);

/* After the runtime, which may have replies to send. Accepts NULL. */
void service_free(struct service *service);

bool service_system_is_going_down(struct service *service);
