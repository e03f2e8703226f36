/* How the power of the sound is spread over the bands. Pure. */
#pragma once

#include "lib/audio/block.h"
#include "protocol/feed/levels.h"

enum range {
	RANGE_BASS, /* up to about 250 Hz */
	RANGE_MID,  /* up to about 4 kHz */
	RANGE_TREBLE,
	RANGE_COUNT,
};

/* Mean squares: a sine at full scale has 0.5. */
struct spectrum_power {
	float bands[LEVELS_BAND_COUNT];
	float ranges[RANGE_COUNT];
};

struct spectrum;

struct spectrum *spectrum_new(void);
void spectrum_free(struct spectrum *spectrum);

/* Give it every block. */
void spectrum_add(struct spectrum *spectrum, const struct block *block);
/* The window hides the newest samples. After silence they are all there is, so it moves to them. */
void spectrum_measure(struct spectrum *spectrum, bool after_silence, struct spectrum_power *ret);
