/* The transport for real chips: plain I2C where the adapter has it, and SMBus where not. */
#pragma once

#include "lib/i2c/transport.h"
#include "lib/util/problem.h"

/*
 * Claims one address until the transport is closed, and sends nothing. Gives -EBUSY if a kernel
 * driver holds the address, and -EADDRINUSE if another transport does, in any process.
 */
MUST_USE int i2c_dev_open(const char *node, uint8_t address, struct transport **ret,
                          struct problem *problem);

/* Sends the address alone, as a write. Gives -EOPNOTSUPP if the adapter cannot. */
MUST_USE int i2c_dev_probe(struct transport *transport);

/* Whether a transfer's error means that the address or a byte was not acknowledged. */
bool i2c_is_unanswered(int error);
