/* Finds places in an effect's turn, so that a change of its keys does not show as a jump. */
#pragma once

#include "lib/engine/render/playback.h"

/*
 * Starts the playback as far into its turn as `previous` is now. The two run the same effect with
 * other keys. If the direction differs, it goes on from the picture that is most like the present.
 */
void phase_take_over(struct playback *playback, const struct playback *previous, usec_t now);

/*
 * Puts the playback in the place of `previous`, with its phase, its fades and its place on a chip.
 * If their pictures differ, it fades from one to the other over the time of its `fade` key.
 */
void phase_carry_on(struct playback *playback, const struct playback *previous, usec_t now);

/* Renders a picture to leave on for good: the brightest of a loop, or else the effect's last. */
void phase_render_lasting(struct playback *playback);
