/* Starts and stops the worker thread of each bus. Call these on the loop, without the lock. */
#pragma once

#include "daemon/output/i2c/bus-slot.h"

/* Gives a reference to the bus that this name from the configuration leads to now. */
MUST_USE int bus_find(struct wiring *wiring, const char *name, struct bus **ret,
                      struct problem *problem);
void bus_unref(struct bus *bus); /* accepts NULL */

/* False if a worker is stuck, and so may yet touch whatever it can reach. */
bool bus_stop_all(struct wiring *wiring);
