/*
 * When to write the state: soon after a change, yet seldom enough to spare the flash.
 *
 * Each write costs a credit, and one comes back every 30 s. A run of changes that does not pause
 * may use only the first few, so that its last value is still written as soon as it ends.
 */
#pragma once

#include <stdbool.h>

#include "lib/util/macros.h"

/* Starts zeroed. */
struct throttle {
	bool pending;
	usec_t first_change, last_change; /* since the last write */
	usec_t repaid;                    /* when all credits will be back */
};

void throttle_changed(struct throttle *throttle, usec_t now);

/* USEC_NEVER if nothing is pending. */
usec_t throttle_due(const struct throttle *throttle);

/* Clears the pending changes. They cost a credit only if the file was `written`. */
void throttle_done(struct throttle *throttle, bool written, usec_t now);
