/*
 * A driver's chip_io on top of a transport. It cuts messages to the adapter's size, and counts
 * them. Whichever error an adapter refuses a transfer with, the driver gets -EOPNOTSUPP.
 */
#pragma once

#include <errno.h>

#include "lib/i2c/transport.h"
#include "protocol/chips/chip.h"

/* The error of a transfer that was not sent, because a kernel driver has taken the address. */
#define I2C_LINK_TAKEN (-EADDRNOTAVAIL)

struct traffic {
	uint64_t messages, bytes, errors;
	usec_t busy;
};

struct i2c_link {
	struct chip_io io;
	struct transport *transport; /* NULL while closed */
	struct traffic traffic;
	bool may_be_taken; /* set it, and the next transfer first looks for a kernel driver */
};

/* Takes the transport over. The traffic counts are not reset. */
void i2c_link_open(struct i2c_link *link, struct transport *transport);
void i2c_link_close(struct i2c_link *link);

/* Limits messages to this many data bytes; 0 for what the adapter takes. */
void i2c_link_limit(struct i2c_link *link, unsigned max_transfer);

/* Whether a transfer's error means that the whole bus is held, which costs a second a try. */
bool i2c_link_is_stuck(int error);

/* What a transfer's error means, for whoever has to mend it. */
const char *i2c_link_explain(int error);

void i2c_link_sleep(usec_t time);
