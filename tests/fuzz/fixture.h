/* What the targets share: a board, an engine on it, and the promises that they all check. */
#pragma once

#include "lib/engine/engine.h"
#include "tests/fuzz/fuzz.h"

/* The four chips, some zones and the shipped effects. It lasts as long as the program. */
const struct board *fixture_board(void);
struct engine *fixture_engine(const struct board *board);

/* The bytes as a string that the caller frees, or NULL if D-Bus would not carry them. */
char *fixture_text(const uint8_t *bytes, size_t size);

/* Steps the engine at times from now to next year, in silence and in sound. */
void fixture_run(struct engine *engine, const struct board *board);

void require_colors(const struct color *colors, size_t count);
void require_explanation(const struct problem *problem);
void require_printable(const struct report *report);

/* The saved state must come back whole, and be saved as the same text again. */
void require_round_trip(const struct engine *engine);
