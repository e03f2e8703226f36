/* The whole terminal as a grid of true-colour cells. Only the cells that changed are sent. */
#pragma once

#include <stdbool.h>
#include <termios.h>

#include "lib/util/macros.h"

/* Colours are 0xrrggbb. The screen brings its own dark ground, so it suits a light theme too. */
enum {
	INK_GROUND = 0x0b0d12,
	INK_BAR = 0x161a23,
	INK_UNLIT = 0x222733,
	INK_DIM = 0x7b8498,
	INK_TEXT = 0xdfe4ee,
	INK_GOOD = 0x4cd787,
	INK_WARNING = 0xffb84d,
	INK_BAD = 0xff5f6b,
};

struct screen {
	int columns, rows;
	bool owns_keyboard;

	bool is_open;
	struct termios keyboard_before;
	struct screen_cell *cells, *shown;
};

/* Switches to the alternate screen. Closing restores the terminal, and may be repeated. */
void screen_open(struct screen *screen);
void screen_close(struct screen *screen);

/* Starts an empty picture of the size that the terminal has now. */
void screen_begin(struct screen *screen);
void screen_show(struct screen *screen);

/* Drawing. What falls outside the screen is dropped. */

/* Writes printable text over the ground that is there, and gives the column after it. */
PRINTF_LIKE(5)
int screen_text(struct screen *screen, int x, int y, uint32_t ink, const char *format, ...);

/* Fills a cell with two square pixels, one above the other. */
void screen_pixels(struct screen *screen, int x, int y, uint32_t upper, uint32_t lower);

/* The top row, with how to leave. Gives the column where the caller may go on. */
int screen_title(struct screen *screen, const char *title);

/* A line in the middle of the screen. */
void screen_notice(struct screen *screen, const char *notice);
