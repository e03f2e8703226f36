/* A snapshot of a model's light that a test can copy and compare as one value. */
#pragma once

#include <assert.h>

#include "daemon/output/sim/sim.h"

#define SIM_MAX_CHANNELS 351 /* of the largest model */

struct sim_light {
	double average[SIM_MAX_CHANNELS], crest[SIM_MAX_CHANNELS], peak[SIM_MAX_CHANNELS];
};

static inline void sim_get_light(const struct sim_chip *chip, usec_t now, struct sim_light *light)
{
	struct sim_channel channels[SIM_MAX_CHANNELS];
	unsigned count = sim_channel_count(chip);

	assert(count <= SIM_MAX_CHANNELS);
	sim_get_channels(chip, now, channels);
	*light = (struct sim_light){ 0 };
	for (unsigned i = 0; i < count; i++) {
		light->average[i] = channels[i].average;
		light->crest[i] = channels[i].crest;
		light->peak[i] = channels[i].peak;
	}
}
