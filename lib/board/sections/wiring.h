/* What [led] and the layout of a [chip] share: lists of channels, and positions. */
#pragma once

#include "lib/board/board.h"

extern const struct key_type key_position; /* struct position */

/* Takes "7", "OUT7", or on a matrix "SW2/CS7". The channel must be one that the chip drives. */
MUST_USE int channel_parse(const struct board_chip *chip, const char *text, unsigned *ret,
                           struct problem *problem);

/* Gives an LED its channels. `order` says which colour each of them has. */
void led_wire(struct led *led, const struct led_colors *order, const unsigned *channels);
