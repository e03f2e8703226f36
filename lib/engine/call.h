/* Checks a call to show an effect against the board and its chips, and makes its playback. */
#pragma once

#include "lib/engine/offload/conflicts.h"

struct pixel_bytes {
	const uint8_t *rgb;
	size_t size;
};

/* It starts zeroed. */
struct checked_call {
	char *target; /* with "all" replaced by the name of the call's chip */
	struct playback *playback;
};

/*
 * With a `chip` other than NO_CHIP, the target may name only that chip's LEDs. `pixels` go with
 * USE_PIXELS. `offload = require` is checked here, once: the call is refused if what shows now
 * keeps the chip from running the effect. Clear the result either way.
 */
MUST_USE int call_check(const struct surroundings *surroundings, size_t chip,
                        const struct request *request, enum effect_use use,
                        const struct pixel_bytes *pixels, struct checked_call *call,
                        struct problem *problem);
void checked_call_clear(struct checked_call *call);
