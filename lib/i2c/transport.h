/* The wire to one address: i2c-dev, or a model of the chip. One thread uses it at a time. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

/* More than any chip's register file, so that no burst is split without need. */
#define TRANSPORT_MAX_DATA 256

struct transport {
	const struct transport_ops *ops;
	size_t max_data; /* the most data bytes that the adapter claims to take in a message */
};

/* Transfers block, and return 0 or the negative errno that a kernel adapter would give. */
struct transport_ops {
	int (*write)(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size);
	int (*read)(struct transport *transport, uint8_t reg, uint8_t *data, size_t size);
	void (*close)(struct transport *transport);
	/* Optional: whether a kernel driver has bound to the address since it was opened. */
	bool (*is_taken)(struct transport *transport);
};

/* Accepts NULL. */
static inline void transport_close(struct transport *transport)
{
	if (transport)
		transport->ops->close(transport);
}
