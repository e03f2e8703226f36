/* What the targets share: a board, and the promises that they all check. */
#pragma once

#include "lib/engine/engine.h"
#include "tests/fuzz/fuzz.h"

/* The boards in tests/fuzz/boards, with the shipped effects. They last as long as the program. */
const struct board *fixture_board(void);
const struct board *fixture_edited_board(void);

/* The bytes as a string that the caller frees, or NULL if D-Bus would not carry them. */
char *fixture_text(const uint8_t *bytes, size_t size);

void require_colors(const struct color *colors, size_t count);
void require_explanation(const struct problem *problem);
void require_printable(const struct report *report);
void require_same_text(const char *before, const char *after);
