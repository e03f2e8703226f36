/* Mixes visible playbacks, given from the bottom up, into a picture of the whole board. */
#pragma once

#include "lib/engine/render/playback.h"

/*
 * Mixes the pixels that each playback rendered last, with its fades as they are at `now`. The flash
 * guards take the picture as shown, unless `now` is USEC_NEVER: that asks where the fades will end.
 */
void compose(const struct playback_list *visible, usec_t now, struct color *picture,
             size_t led_count);

/* The same with the pixels of `now`, for a reader. It allocates, and changes no playback. */
void compose_peek(const struct playback_list *visible, usec_t now, struct color *picture,
                  size_t led_count);

/* Converts a picture of the board `before` to `board`, by LED name. New LEDs are black. */
struct color *picture_move_to(const struct board *board, const struct board *before,
                              const struct color *picture);
