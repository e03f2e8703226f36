/* Samples in, levels out. Pure: its only clock is the count of blocks. */
#pragma once

#include "lib/audio/block.h"
#include "lib/util/memory.h"
#include "protocol/feed/levels.h"

struct analysis;

/* The gain and the gate are as in struct audio_settings. */
struct analysis *analysis_new(double gain, double noise_gate);
void analysis_free(struct analysis *analysis);
DEFINE_CLEANUP(struct analysis *, analysis_free)

/* Gives NULL until a block is complete. The levels hold until the next call. Allocates nothing. */
const struct levels *analysis_add(struct analysis *analysis, const struct slice *slice);
