/* The loop's half of a device's round trip: hands it out, takes it back, and retries. */
#pragma once

#include "daemon/output/i2c/i2c-chip.h"

MUST_USE int recovery_init(struct device *device);

/* Hands a detached device to the worker of its bus. A failure comes back as news. */
void recovery_attach(struct device *device);

/* Acts on the device's news, and may call status_changed. */
void recovery_update(struct device *device);

/* How long to wait after so many failures in a row, the last with this negative errno. */
usec_t recovery_delay(unsigned failures, int error);
