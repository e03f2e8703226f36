/* What [chip] uses of [led]. The LEDs themselves are in struct board. */
#pragma once

#include "lib/board/board.h"

extern const struct key_type key_position; /* struct position */

void led_print(const struct board_chip *chip, const struct led *led, FILE *out);
