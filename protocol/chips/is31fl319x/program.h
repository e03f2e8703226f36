/* What the breathing engine of an IS31FL3196A or SN3199 runs. */
#pragma once

#include "protocol/chips/is31fl319x/times.h"

struct is31fl319x_program {
	struct group_breath breaths[IS31FL319X_MAX_GROUPS];
	unsigned mark_channel; /* the channel whose breath V_BM follows, from 1; 0 for none */
};

extern const struct chip_offload is31fl319x_offload;
