/* Keeps a second daemon out before it touches anything, whether or not the bus is running. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

#include "lib/util/macros.h"

/*
 * Claims the place of the one daemon on the session or the system bus, until the source is freed.
 * It fails only with -EEXIST. If the claim cannot be made for another reason, `ret` is left alone,
 * and the bus name and the locks on the chips still keep two daemons apart.
 */
MUST_USE int claim_take(sd_event *event, bool session, sd_event_source **ret);
