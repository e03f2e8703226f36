/* One chip's brightness as it shows, on its way to what the settings say. */
#pragma once

#include "lib/engine/render/playback.h"

struct dimmer {
	struct ramp level;   /* from 0 to 1, and 0 when off */
	struct ramp lasting; /* for layers with `stays = off`: never 0, nor below `level` */

	/* As of the last dimmers_plan(). */
	bool fades;
	bool is_on;       /* `level` is above 0, or fades */
	bool is_fully_on; /* it is not off, nor fading to or from off */
};

static inline bool dimmer_lights(const struct dimmer *dimmer, const struct playback *playback)
{
	return dimmer->is_on || (playback->config.layer.stays & STAYS_OFF);
}
