/* What can be told from a call alone, before anything is known of its caller. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <systemd/sd-bus.h>

enum access_level {
	ACCESS_READ,   /* anyone */
	ACCESS_CHANGE, /* an admin, or whoever polkit allows */
	ACCESS_ADMIN,
};

enum access_level access_level_of(sd_bus_message *call);

/* Estimates the memory that holding the call takes. Stops counting once it is above `limit`. */
size_t access_weigh(sd_bus_message *call, size_t limit);

/* Whether the reply could take more than a few KiB. */
bool access_reply_may_be_long(sd_bus_message *call);
