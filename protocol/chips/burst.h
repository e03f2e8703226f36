/* The burst planner: which messages carry a set of changed registers in the fewest wire bytes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BURST_OVERHEAD 2   /* the address and the register, before a message's data */
#define BURST_MAX_SPAN 255 /* the most registers that one plan covers */

struct burst {
	uint8_t offset, size;
};

/*
 * Covers every dirty one of `count` neighbouring registers with messages of at most `max_data`
 * bytes, in ascending order. A message may include clean registers. `bursts` has room for
 * `count`. Returns how many there are.
 */
size_t burst_plan(const bool *dirty, size_t count, size_t max_data, struct burst *bursts);
