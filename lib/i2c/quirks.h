/* What an adapter does wrong without saying so. Whatever it refuses, port.c finds out by trying. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct quirks {
	size_t max_message; /* bytes that arrive as one message, the register included; 0 for any */
	bool nak_is_timeout; /* an address that nobody acknowledges gives ETIMEDOUT */
	bool sends_empty;    /* it hands on an empty message, though it has no SMBus Quick */
};

/* Those of the controller behind a device node, which a multiplexer's channels inherit. */
struct quirks quirks_find(const char *node);
