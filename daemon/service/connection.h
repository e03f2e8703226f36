/* A connection to D-Bus that waits for its bus, and comes back after it. Nothing here blocks. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "lib/util/macros.h"

struct connection;

struct connection_events {
	/* The bus may be used until `down`. An error drops it, and it is tried again later. */
	int (*up)(void *userdata, sd_bus *bus);
	/* There is no bus for now. It may come several times in a row, and before any `up`. */
	void (*down)(void *userdata);
};

/* The address of the session or the system bus, to be freed. Empty if the environment has none. */
char *connection_address(bool session);

/* Every event comes from the loop. */
MUST_USE int connection_new(sd_event *event, bool session, const struct connection_events *events,
                            void *userdata, struct connection **ret);

/* Reads nothing more and sends no more events. Messages can still be sent. */
void connection_stop(struct connection *connection);

/* Sends what the bus takes within a second. Accepts NULL. */
void connection_free(struct connection *connection);
