/* The [audio] section. */
#pragma once

#include <stdbool.h>
#include <string.h>

#include "lib/util/macros.h"

#define AUDIO_DEFAULT_MONITOR "@DEFAULT_MONITOR@"
#define AUDIO_NO_SOURCE "none"

struct audio_settings {
	char server[256];     /* empty for PulseAudio's own default */
	char source[256];     /* a source's name, or one of the two above, spelt exactly so */
	double gain;          /* dB, from -60 to 60; NAN for automatic */
	double noise_gate;    /* dBFS, from -120 to 0 */
	usec_t delay;         /* up to 2 s */
	unsigned flash_limit; /* in a second; 0 for none */
};

static inline bool audio_follows_default_sink(const struct audio_settings *settings)
{
	return strcmp(settings->source, AUDIO_DEFAULT_MONITOR) == 0;
}
