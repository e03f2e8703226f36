/* What [chip] uses of [led]. The LEDs themselves are in struct board. */
#pragma once

#include "lib/board/board.h"

void led_print(const struct board_chip *chip, const struct led *led, FILE *out);
