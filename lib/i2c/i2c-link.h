/*
 * A driver's port on top of a transport: it fits messages to the adapter, and counts them. However
 * an adapter refuses a transfer, the driver hears -EOPNOTSUPP.
 */
#pragma once

#include <errno.h>

#include "lib/i2c/transport.h"
#include "protocol/chips/chip.h"

/* What a transfer gives, unsent, once a kernel driver has taken the address. */
#define PORT_TAKEN (-EADDRNOTAVAIL)

struct traffic {
	uint64_t messages, bytes, errors;
	usec_t busy;
};

struct i2c_link {
	struct chip_io base;
	struct transport *transport; /* NULL while closed */
	struct traffic traffic;
	bool may_be_taken; /* set it, and the next transfer first looks for a kernel driver */
};

/* Takes the transport over. The counts run on. */
void i2c_link_open(struct i2c_link *port, struct transport *transport);
void i2c_link_close(struct i2c_link *port);

/* Holds messages to so many data bytes; 0 for what the adapter takes. */
void i2c_link_limit(struct i2c_link *port, unsigned max_transfer);

/* Whether a transfer's error means that the whole bus is held, which costs a second a try. */
bool i2c_link_is_stuck(int error);

/* What a transfer's error means, for whoever has to mend it. */
const char *i2c_link_explain(int error);

void i2c_link_sleep(usec_t time);
