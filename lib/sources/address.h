/* The texts by which sources name what they follow. */
#pragma once

#include "lib/ini/names.h"
#include "lib/util/memory.h"

/* "BUSNAME PATH INTERFACE.NAME". D-Bus allows a name 255 bytes. */
struct property_address {
	char owner[256], path[1024], interface[256], name[256];
};

MUST_USE int property_address_parse(const char *text, struct property_address *ret,
                                    struct problem *problem);

/* The address of a unit's ActiveState. A name without a type is that of a service. */
MUST_USE int unit_address_parse(const char *text, struct property_address *ret,
                                struct problem *problem);

/* "CHIP.CHANNEL" */
struct pin_address {
	char chip[NAME_MAX_BYTES + 1];
	unsigned channel;
};

MUST_USE int pin_address_parse(const char *text, struct pin_address *ret, struct problem *problem);
