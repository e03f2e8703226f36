/* Reads the daemon's answers about one device into its status. */
#pragma once

#include "clients/openrgb/board.h"

/* They take the replies to Explain, to a Get of Bases, and to GetBasePixels. */
MUST_USE int status_read_darkness(sd_bus_message *reply, const struct mode_list *modes,
                                  struct device *device);
MUST_USE int status_read_bases(sd_bus_message *reply, const struct mode_list *modes,
                               struct device *device);
MUST_USE int status_read_pixels(sd_bus_message *reply, struct device *device);
