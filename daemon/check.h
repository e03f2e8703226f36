/* The output of isledd --check. */
#pragma once

#include "lib/board/board.h"

/* Prints the board as the daemon understands it. */
void check_print(const struct board *board, FILE *out);
