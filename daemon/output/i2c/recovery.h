/* The loop's half of a slot's round trip: it attaches the slot, and retries after a failure. */
#pragma once

#include "daemon/output/i2c/pins.h"

/* The loop's side of an I2C chip. */
struct i2c_output {
	struct output_chip base;
	struct bus_slot slot;
	struct pins pins;
	sd_event_source *retry;
};

MUST_USE int recovery_init(struct i2c_output *output);

/* Gives a detached slot to the worker of its bus. A failure shows in the next update. */
void recovery_attach(struct i2c_output *output);

/* Acts on the slot's worker_events, and may call status_changed. */
void recovery_update(struct i2c_output *output);

/* How long to wait after this many failures in a row, the last with this negative errno. */
usec_t recovery_delay(unsigned failures, int error);
