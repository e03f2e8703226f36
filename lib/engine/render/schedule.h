/* Decides when each visible playback is rendered. Nothing here allocates. */
#pragma once

#include "lib/engine/render/playback.h"

/* Frames lie on one grid of absolute times, so they do not drift and all share a wake-up. */
usec_t next_on_grid(usec_t fps, usec_t now);

/* For a plan: renders every playback, and stores its progress. */
void schedule_render_all(const struct playback_list *visible, unsigned fps, usec_t now);

/*
 * For a frame: renders the playbacks that are due by `time`. Returns false if one of them stops
 * moving or finishes, because that takes a new plan.
 */
bool schedule_render_due(const struct playback_list *visible, unsigned fps, usec_t time);

/* The time of the next frame that software must render, or USEC_NEVER. */
usec_t schedule_next_frame(const struct playback_list *visible);

/* Makes the playbacks that follow the sound due at `time`. */
void schedule_sound_frame(const struct playback_list *visible, usec_t time);
