/* The listening socket, its connections, and their link to the daemon. */
#pragma once

#include <systemd/sd-bus.h>

#include "lib/util/memory.h"

struct server;

/* The bus must have an event loop. The socket stays the caller's. */
MUST_USE int server_new(sd_bus *bus, int listening_fd, struct server **ret);
void server_free(struct server *server);
DEFINE_CLEANUP(struct server *, server_free)
