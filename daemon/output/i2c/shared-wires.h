/* What chips that share an SDB line or a clock need to know of each other. Hold the lock. */
#pragma once

#include "daemon/output/i2c/i2c-chip.h"

/* Whether another chip on its SDB line is yet to be shut down. */
bool sdb_awaits_shutdown(const struct device *device);

/* Whether another chip on its SDB line is in use, and would blink if the line fell. */
bool sdb_is_in_use(const struct device *device);

/* Whether the bus of a chip on its SDB line is in a transfer. */
bool sdb_bus_is_busy(const struct device *device);

/* Whether a slave of this chip may still be driving CLK. */
bool cascade_awaits_slave(const struct device *device);

/* Whether another chip of its cascade has yet to apply a scene that restarts its engine. */
bool cascade_is_behind(const struct device *device);

/* Has the rest of its cascade restart as well, so that all stay in step. */
void cascade_restart(struct device *device);

/* Ends the wait of those in its cascade that are ready to start. */
void cascade_release(struct device *device);
