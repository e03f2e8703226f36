/* Gives the steps of a parsed sequence their effects. */
#pragma once

#include "lib/effects/effect-config.h"

/* What a step can name. */
struct step_library {
	const struct palettes *palettes;
	/* The keys of a named effect, for `given` to override. steps_link() returns its error. */
	int (*find)(const void *userdata, const char *name, const struct props *given,
	            const struct props **ret, struct problem *problem);
	const void *userdata;
};

/*
 * Call after effect_config_parse(), for an effect of any type. On failure `culprit` is where the
 * step was written.
 */
MUST_USE int steps_link(const struct step_library *library, struct effect_config *config,
                        struct origin *culprit, struct problem *problem);
