/*
 * Keeps the board's current budget between frames. The engine makes the newest scenes fit together,
 * but they reach their chips one by one, on several buses. So each slot reserves what its chip may
 * draw, and a chip that gets brighter waits for those that get darker. Hold the lock for each call.
 */
#pragma once

#include "daemon/output/i2c/bus-slot.h"

/* Whether the slot's newest scene has to wait. The slot is woken when another makes room. */
bool supply_is_short(const struct bus_slot *slot);

/* Before I/O that changes the light: reserves up to `wanted` microamps, and tells the driver. */
void supply_reserve(struct bus_slot *slot, double wanted);

/* After it: keeps only what the slot's scene draws, and wakes the slots that may wait. */
void supply_settle(struct bus_slot *slot);
