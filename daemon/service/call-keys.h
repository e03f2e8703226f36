/* Reads the a{ss} of a call. The keys are trimmed and normalized like those of an INI file. */
#pragma once

#include <systemd/sd-bus.h>

#include "lib/ini/props.h"
#include "lib/util/clock.h"
#include "lib/util/problem.h"

/* It starts zeroed. */
struct call_keys {
	struct props props;
	char **strings;
	size_t string_count;
};

void call_keys_clear(struct call_keys *keys);

MUST_USE int call_keys_add(struct call_keys *keys, const char *name, const char *value,
                           struct problem *problem);
MUST_USE int call_keys_read(sd_bus_message *call, struct call_keys *keys, struct problem *problem);

/* For a call whose only key is `fade`. Leaves `fade` as it is if the call gives none. */
MUST_USE int call_read_fade(sd_bus_message *call, usec_t *fade, struct problem *problem);
