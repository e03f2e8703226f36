/* The steps that take a chip from opening to running, and which of them comes next. */
#pragma once

#include "daemon/output/i2c/bus-slot.h"

struct step {
	/* Begins and ends with the lock held. A negative errno has the slot detached. */
	int (*run)(struct bus_slot *slot, struct problem *problem);
	unsigned urgency; /* a more urgent step goes first, whoever's turn it is */
};

/* With the lock held. NULL if the chip has to wait; `deadline` then moves up to the wait's end. */
const struct step *chip_sequence_next(const struct bus_slot *slot, usec_t *deadline);
