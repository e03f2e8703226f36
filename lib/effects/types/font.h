/*
 * A font is drawn on sheets of twelve characters, in the order of Latin-1 without its control
 * codes. A box has the place of DEL. A character is up to five columns of '#' and '.', padded with
 * blanks to six. The compiler packs each row of a character into a byte, so the drawings themselves
 * are not in the program.
 */
#pragma once

#include <stdint.h>

#define FONT_MAX_WIDTH 5
#define FONT_SHEET_LENGTH 12
#define FONT_SHEETS 16
#define FONT_BOX (0x7f - ' ')

/* A byte has the dots from the left in its low bits, and the character's width above them. */
typedef uint8_t font_row[FONT_SHEET_LENGTH];

/* clang-format off */
#define DOT(row, n, x) \
	(((row)[6 * (n) + (x)] == '#' ? 1 << (x) : 0) + \
	 ((row)[6 * (n) + (x)] != ' ' ? 1 << FONT_MAX_WIDTH : 0))
#define CELL(row, n) \
	(DOT(row, n, 0) + DOT(row, n, 1) + DOT(row, n, 2) + DOT(row, n, 3) + DOT(row, n, 4))
#define ROW(row) \
	{ CELL(row, 0), CELL(row, 1), CELL(row, 2), CELL(row, 3), CELL(row, 4),  CELL(row, 5), \
	  CELL(row, 6), CELL(row, 7), CELL(row, 8), CELL(row, 9), CELL(row, 10), CELL(row, 11) }
/* clang-format on */

struct font {
	const font_row *rows;
	unsigned height;
};

/* The number of the drawing that shows a Unicode character. */
static inline uint8_t font_glyph(uint32_t character)
{
	if (character >= ' ' && character <= '~')
		return (uint8_t)(character - ' ');
	if (character >= 0xa0 && character <= 0xff)
		return (uint8_t)(character - 0xa0 + FONT_BOX + 1);
	return FONT_BOX;
}

static inline unsigned font_byte(const struct font *font, unsigned glyph, unsigned y)
{
	return font->rows[glyph / FONT_SHEET_LENGTH * font->height + y][glyph % FONT_SHEET_LENGTH];
}

static inline unsigned font_width(const struct font *font, unsigned glyph)
{
	return font_byte(font, glyph, 0) >> FONT_MAX_WIDTH;
}

/* 1 for ink, or 0. x and y count from the top left. */
static inline unsigned font_dot(const struct font *font, unsigned glyph, unsigned x, unsigned y)
{
	return font_byte(font, glyph, y) >> x & 1;
}
