/* What chips that share an SDB line or a clock need to know of each other. Hold the lock. */
#pragma once

#include "daemon/output/i2c/bus-slot.h"

/* Whether another chip on its SDB line is yet to be shut down. */
bool sdb_awaits_shutdown(const struct bus_slot *slot);

/* Whether another chip on its SDB line is in use, and would blink if the line fell. */
bool sdb_is_in_use(const struct bus_slot *slot);

/* Whether the bus of a chip on its SDB line is in a transfer. */
bool sdb_bus_is_busy(const struct bus_slot *slot);

/* Whether SDB is rising for a chip on this bus, which then has to keep quiet. */
bool sdb_is_rising_on(const struct bus *bus);

/* Sets each slot's `cascade` from the masters. */
void cascade_link(struct wiring *wiring);

/* Whether a slave of this chip may still be driving CLK. */
bool cascade_awaits_slave(const struct bus_slot *slot);

/* Whether another chip of its cascade has yet to apply a scene that restarts its program. */
bool cascade_is_behind(const struct bus_slot *slot);

/* Has the rest of its cascade restart as well, so that all stay in step. */
void cascade_restart(struct bus_slot *slot);

/* Ends the wait of those in its cascade that are ready to start. */
void cascade_release(struct bus_slot *slot);
