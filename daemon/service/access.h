/*
 * Who may do what. A filter on the connection decides before a call reaches its handler, so the
 * vtables mark every member unprivileged. It never blocks, and keeps each client's calls in order.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "lib/util/macros.h"

struct access;

struct caller {
	uid_t user;
	bool admin; /* root, the daemon's own user or a member of the isled group */
};

/* On a session bus every caller is an admin. */
MUST_USE int access_new(sd_bus *bus, bool session, struct access **ret);
void access_free(struct access *access);

/* Who made a call that changes something, asked from inside its handler. */
struct caller access_get_caller(struct access *access, sd_bus_message *call);
