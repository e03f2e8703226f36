/* Shadow registers, and a link to the chip that sends only what differs from them. */
#pragma once

#include "protocol/chips/chip.h"

#define REGISTER_COUNT 256

struct registers {
	uint8_t value[REGISTER_COUNT];
	bool sure[REGISTER_COUNT]; /* false: send it, even if the value looks right */
};

/*
 * The first failure stays in `error`, and nothing is sent after it. So a driver reads as the
 * sequence that the datasheet asks for, and checks once at the end.
 */
struct link {
	struct chip_io *io;
	struct registers *shadow;
	size_t max_data;
	int error;
};

/* Whether link_sync() would send anything. */
bool registers_differ(const struct registers *shadow, uint8_t first, const uint8_t *values,
                      size_t count);

/* Keeps the values, as the best guess at what the chip holds, but is sure of none. */
void registers_doubt(struct registers *shadow);

/* Brings neighbouring registers to `values`, in ascending order and the fewest wire bytes. */
void link_sync(struct link *link, uint8_t first, const uint8_t *values, size_t count);
void link_set(struct link *link, uint8_t reg, uint8_t value);

/* These pass the shadow by. */
void link_command(struct link *link, uint8_t reg, uint8_t value);
void link_read(struct link *link, uint8_t first, uint8_t *values, size_t count);
void link_wait(struct link *link, usec_t time);
