/* Tells from the positions of a device's LEDs whether they are a grid. */
#pragma once

#include "clients/openrgb/device.h"

/* If the first LEDs are a grid, sets the zone's LED count, its size and its matrix. */
bool grid_find(const struct device *device, struct openrgb_zone *zone);
