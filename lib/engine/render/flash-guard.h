/*
 * Keeps `[audio] flash-limit` for one playback. It judges the light of the composed picture, so it
 * holds whatever the effect does with the sound, and wherever the levels come from.
 */
#pragma once

#include "lib/board/target.h"
#include "lib/value/color.h"

struct flash_guard;

/* The least time from one flash to the next, or 0 if the board sets no limit. */
usec_t flash_interval(const struct board *board);

/*
 * Gives NULL if the board sets no limit. `shows` tells for each of the LEDs whether it is visible.
 * Both must outlive the guard.
 */
struct flash_guard *flash_guard_new(const struct board *board, const struct led_list *leds,
                                    const bool *shows);
void flash_guard_free(struct flash_guard *guard);

/* Takes over the flashes that another guard has seen. */
void flash_guard_continue(struct flash_guard *guard, const struct flash_guard *previous);

/*
 * Holds back a flash that comes too soon in a picture of the whole board, and takes the result as
 * shown. Returns when what it held back may show, or USEC_NEVER. Allocates nothing.
 */
usec_t flash_guard_apply(struct flash_guard *guard, struct color *picture, usec_t now);

/* The same for a picture that is only read: the guard does not take it as shown. */
void flash_guard_peek(struct flash_guard *guard, struct color *picture, usec_t now);
