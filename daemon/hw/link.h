/* A driver's port on top of a transport: it fits messages to the adapter, and counts them. */
#pragma once

#include "daemon/hw/transport.h"
#include "protocol/chips/chip.h"

struct traffic {
	uint64_t messages, bytes, errors;
	usec_t busy;
};

struct link {
	struct chip_port port;
	struct transport *transport; /* NULL while closed */
	struct traffic traffic;
};

/* Takes the transport over. The counts run on. */
void link_open(struct link *link, struct transport *transport);
void link_close(struct link *link);

/* Holds messages to so many data bytes; 0 for what the adapter takes. */
void link_limit(struct link *link, unsigned max_transfer);

/* Whether a transfer's error means that the whole bus is held, which costs a second a try. */
bool link_is_stuck(int error);

/* What a transfer's error means, for whoever has to mend it. */
const char *link_explain(int error);

void link_sleep(usec_t time);
