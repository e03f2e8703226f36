/* Changes the keys of bases that are running, with no restart. A refused call changes nothing. */
#pragma once

#include "lib/engine/stack/bases.h"

/* Lays a user's keys over each base that shows on one of the LEDs, as far as it uses them. */
MUST_USE int adjust_bases(struct bases *bases, const struct led_list *leds,
                          const struct props *keys, usec_t now, struct problem *problem);

/* Gives a zone's default other keys of its own, under its adjustment. NULL withholds it. */
MUST_USE int adjust_zone_keys(struct bases *bases, const char *zone, const struct props *keys,
                              usec_t now, struct problem *problem);

/* Adds a saved adjustment. It is kept even if it does not fit the zone today. */
void adjust_restore(struct bases *bases, const char *zone, const struct props *keys, usec_t now);

/* Takes back every adjustment of a zone's default. */
void adjust_reset(struct bases *bases, usec_t now);
