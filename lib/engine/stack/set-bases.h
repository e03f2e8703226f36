/* Sets users' bases, and decides which older ones to forget. */
#pragma once

#include "lib/engine/stack/bases.h"

/* A checked call to set a user's base. */
struct base_call {
	struct request request;
	struct playback *playback;
};

/*
 * Sets all the bases or none, and takes over their playbacks either way. With `afresh` they replace
 * every base that users have set. -E2BIG past a limit.
 */
MUST_USE int bases_set(struct bases *bases, const struct base_call *calls, size_t count,
                       bool afresh, usec_t now, struct problem *problem);
