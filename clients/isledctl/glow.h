/* Paints LEDs as lamps that light the ground around them. */
#pragma once

#include "clients/isledctl/screen.h"
#include "clients/isledctl/spots.h"

/* Fills `rows` rows from `top` down. `rgb` has 3 bytes of sRGB for each spot. */
void glow_paint(struct screen *screen, int top, int rows, const struct spot *spots,
                const uint8_t *rgb, size_t count);
