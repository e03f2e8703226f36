/* Carries the layers over a reload. */
#pragma once

#include "lib/engine/stack/layers.h"

/* Rebuilds the layers for a new board, and ends those whose LEDs or effect are gone. */
void layers_set_board(struct layers *layers, const struct board *board, usec_t now);
