/* What adapters do wrong without reporting an error. i2c-link.c deals with what they refuse. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct quirks {
	size_t max_message; /* bytes that arrive as one message, the register included; 0 for any */
	bool nak_is_timeout; /* an address that nobody acknowledges gives ETIMEDOUT */
	bool sends_empty;    /* it hands on an empty message, though it has no SMBus Quick */
};

/* The quirks of the controller behind a device node. A multiplexer's channels inherit them. */
struct quirks quirks_find(const char *node);
