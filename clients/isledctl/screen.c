#include "clients/isledctl/screen.h"

#include <string.h>

#include "clients/isledctl/output.h"
#include "lib/util/text.h"

/* The alternate screen, with no cursor and no wrapping. */
#define ENTER "\033[?1049h\033[?25l\033[?7l"
#define LEAVE "\033[0m\033[?7h\033[?25h\033[?1049l"
#define MAX_SIDE 1000
#define NO_INK UINT32_MAX

struct screen_cell {
	char text[12]; /* a character and its accents; empty in the right half of a wide one */
	uint32_t ink, ground;
};

void screen_open(struct screen *screen)
{
	static char buffer[1 << 16]; /* a frame in one write does not tear */

	/* A job in the background would be stopped for touching the keyboard. */
	screen->owns_keyboard = tcgetpgrp(STDIN_FILENO) == getpgrp() &&
	                        tcgetattr(STDIN_FILENO, &screen->keyboard_before) == 0;
	if (screen->owns_keyboard) {
		struct termios mode = screen->keyboard_before;

		mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
		mode.c_cc[VMIN] = 1;
		mode.c_cc[VTIME] = 0;
		(void)tcsetattr(STDIN_FILENO, TCSANOW, &mode);
	}
	(void)setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
	(void)fputs(ENTER, stdout);
	screen->is_open = true;
}

void screen_close(struct screen *screen)
{
	if (!screen->is_open)
		return;
	(void)fputs(LEAVE, stdout);
	(void)fflush(stdout);
	if (screen->owns_keyboard)
		(void)tcsetattr(STDIN_FILENO, TCSAFLUSH, &screen->keyboard_before);
	free(screen->cells);
	free(screen->shown);
	*screen = (struct screen){ 0 };
}

void screen_begin(struct screen *screen)
{
	int columns, rows;

	output_size(&columns, &rows);
	columns = MIN(columns, MAX_SIDE);
	rows = MIN(rows, MAX_SIDE);
	if (columns != screen->columns || rows != screen->rows) {
		free(screen->cells);
		free(screen->shown);
		screen->cells = NEW(struct screen_cell, columns * rows);
		screen->shown = NEW(struct screen_cell, columns * rows);
		screen->columns = columns;
		screen->rows = rows;
	}
	for (int i = 0; i < columns * rows; i++)
		screen->cells[i] = (struct screen_cell){ " ", INK_GROUND, INK_GROUND };
}

static void select_color(int plane, uint32_t color, uint32_t *selected)
{
	if (color != *selected)
		printf("\033[%d;2;%u;%u;%um", plane, color >> 16, color >> 8 & 0xff, color & 0xff);
	*selected = color;
}

void screen_show(struct screen *screen)
{
	uint32_t ink = NO_INK, ground = NO_INK;
	int cursor = -1;

	for (int i = 0; i < screen->columns * screen->rows; i++) {
		const struct screen_cell *cell = &screen->cells[i];

		if (memcmp(cell, &screen->shown[i], sizeof(*cell)) == 0)
			continue;
		screen->shown[i] = *cell;
		if (!cell->text[0])
			continue;
		if (i != cursor || i % screen->columns == 0)
			printf("\033[%d;%dH", i / screen->columns + 1, i % screen->columns + 1);
		if (cell->text[0] != ' ')
			select_color(38, cell->ink, &ink);
		select_color(48, cell->ground, &ground);
		(void)fputs(cell->text, stdout);
		cursor = i + output_width(cell->text);
	}
	(void)fflush(stdout);
}

static struct screen_cell *cell_at(struct screen *screen, int x, int y)
{
	bool inside = x >= 0 && x < screen->columns && y >= 0 && y < screen->rows;

	return inside ? &screen->cells[y * screen->columns + x] : NULL;
}

int screen_text(struct screen *screen, int x, int y, uint32_t ink, const char *format, ...)
{
	CLEANUP(free) char *text = OUTPUT_FORMAT(format);
	struct screen_cell *cell = NULL;
	size_t length;

	for (const char *c = text; *c; c += length) {
		uint32_t character;

		length = text_decode(c, &character);

		int width = output_character_width(character);

		if (width > 0) {
			cell = cell_at(screen, x + width - 1, y) ? cell_at(screen, x, y) : NULL;
			for (int i = 0; cell && i < width; i++)
				cell[i] = (struct screen_cell){ "", ink, cell[i].ground };
			x += width;
		}
		if (cell)
			text_append(cell->text, sizeof(cell->text), "%.*s", (int)length, c);
	}
	return x;
}

void screen_pixels(struct screen *screen, int x, int y, uint32_t upper, uint32_t lower)
{
	struct screen_cell *cell = cell_at(screen, x, y);

	/* A font's half block may leave a gap, which shows less in the lower one. */
	if (cell && upper == lower)
		*cell = (struct screen_cell){ " ", lower, upper };
	else if (cell)
		*cell = (struct screen_cell){ "▄", lower, upper };
}

int screen_title(struct screen *screen, const char *title)
{
	const char *leave = screen->owns_keyboard ? "q quits" : "";

	for (int x = 0; x < screen->columns; x++)
		screen_pixels(screen, x, 0, INK_BAR, INK_BAR);
	(void)screen_text(screen, screen->columns - output_width(leave) - 2, 0, INK_DIM, "%s",
	                  leave);
	return screen_text(screen, 2, 0, INK_TEXT, "%s   ", title);
}

void screen_notice(struct screen *screen, const char *notice)
{
	(void)screen_text(screen, MAX(screen->columns - output_width(notice), 0) / 2,
	                  screen->rows / 2, INK_WARNING, "%s", notice);
}
