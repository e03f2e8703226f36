/* Shadow registers, and batches of writes that send only what differs from them. */
#pragma once

#include "protocol/chips/chip.h"

#define REGISTER_COUNT 256

struct registers {
	uint8_t value[REGISTER_COUNT];
	bool sure[REGISTER_COUNT]; /* false: send it, even if the value looks right */
};

/*
 * A series of accesses to one chip. The first failure stays in `error`, and nothing is sent after
 * it. So a driver can follow the datasheet's sequence line by line, and check once at the end.
 */
struct batch {
	struct chip_io *io;
	struct registers *shadow;
	size_t max_data;
	int error;
};

/* Whether batch_sync() would send anything. */
bool registers_differ(const struct registers *shadow, uint8_t first, const uint8_t *values,
                      size_t count);

/* Marks every register for sending. The values stay, as the best guess at what the chip holds. */
void registers_mark_unsure(struct registers *shadow);

/* Brings neighbouring registers to `values`, in ascending order and the fewest wire bytes. */
void batch_sync(struct batch *batch, uint8_t first, const uint8_t *values, size_t count);
void batch_set(struct batch *batch, uint8_t reg, uint8_t value);

/* These neither read nor change the shadow. */
void batch_command(struct batch *batch, uint8_t reg, uint8_t value);
void batch_read(struct batch *batch, uint8_t first, uint8_t *values, size_t count);
void batch_wait(struct batch *batch, usec_t time);
