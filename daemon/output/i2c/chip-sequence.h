/* What a worker does to a device. Both calls begin and end with the lock held. */
#pragma once

#include "daemon/output/i2c/i2c-chip.h"

struct step {
	void (*run)(struct device *device);
	unsigned urgency; /* a more urgent step jumps the queue */
};

/* NULL if there is none yet. Brings `deadline` forward to when there will be one at the latest. */
const struct step *step_next(const struct device *device, usec_t *deadline);
