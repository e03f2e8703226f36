#include "clients/isledctl/footer.h"

#include <string.h>

#include "clients/isledctl/snapshot.h"
#include "lib/util/text.h"

#define MARGIN 2
#define MAX_CHIP_ROWS 3

/* Text that flows over the rows below the picture. With no screen it is only measured. */
struct footer {
	struct screen *screen;
	int columns, x, y;
};

static void footer_write(struct footer *footer, uint32_t ink, const char *text)
{
	if (footer->screen)
		(void)screen_text(footer->screen, footer->x, footer->y, ink, "%s", text);
	footer->x += output_width(text);
}

static void footer_break(struct footer *footer)
{
	footer->y += footer->x > MARGIN;
	footer->x = MARGIN;
}

static void footer_make_room(struct footer *footer, int width)
{
	if (footer->x + width > footer->columns)
		footer_break(footer);
}

static const char *describe_chip(json_object *chip)
{
	const char *engine = json_text(chip, "engine");

	if (snapshot_state_style(chip) != STYLE_GOOD)
		return json_text(chip, "state");
	if (!json_flag(chip, "power"))
		return "off";
	return text_equal(engine, "chip") ? "chip-run" : engine;
}

static void write_chips(struct footer *footer, json_object *chips)
{
	static const uint32_t inks[] = {
		[STYLE_GOOD] = INK_GOOD, [STYLE_WARNING] = INK_WARNING, [STYLE_BAD] = INK_BAD
	};
	int last_row = footer->y + MAX_CHIP_ROWS - 1;

	JSON_FOR_EACH(chip, chips) {
		/* As wide as the longest state, so that nothing jumps. */
		CLEANUP(free) char *state = xasprintf(" %-11s", describe_chip(chip));
		int width = 2 + output_width(json_text(chip, "name")) + output_width(state);

		if (footer->y == last_row && footer->x + width >= footer->columns) {
			footer_write(footer, INK_DIM, "…");
			break;
		}
		footer_make_room(footer, width);
		footer_write(footer, inks[snapshot_state_style(chip)], "● ");
		footer_write(footer, INK_TEXT, json_text(chip, "name"));
		footer_write(footer, INK_DIM, state);
	}
	footer_break(footer);
}

/* One row, from the top layer down to the oldest base, cut where the screen ends. */
static void write_effects(struct footer *footer, json_object *board)
{
	json_object *bases = json_field(board, "bases");

	JSON_FOR_EACH(layer, json_field(board, "layers")) {
		footer_write(footer, INK_WARNING, json_text(layer, "name"));
		footer_write(footer, INK_DIM,
		             json_flag(layer, "ending") ? " ending over " : " over ");
		footer_write(footer, INK_DIM, json_text(layer, "target"));
		footer_write(footer, INK_DIM, "   ");
	}
	for (size_t i = json_length(bases); i-- > 0;) {
		CLEANUP(free)
		char *place = xasprintf(" on %s", json_text(json_at(bases, i), "name"));
		const char *effect = json_text(json_at(bases, i), "effect");

		if (footer->x + output_width(effect) + output_width(place) >= footer->columns) {
			footer_write(footer, INK_DIM, "…");
			break;
		}
		footer_write(footer, INK_TEXT, effect);
		footer_write(footer, INK_DIM, place);
		footer_write(footer, INK_DIM, "   ");
	}
	footer->x = MARGIN;
	footer->y++;
}

static void write_caption(struct footer *footer, const char *caption)
{
	CLEANUP(free) char *copy = xstrdup(caption);

	footer->y++;
	for (char *lines = copy; lines; footer_break(footer)) {
		for (char *words = strsep(&lines, "\n"); words;) {
			const char *word = strsep(&words, " ");

			footer_make_room(footer, output_width(word));
			footer_write(footer, INK_TEXT, word);
			footer->x++;
		}
	}
}

static void write_footer(struct footer *footer, json_object *board, const char *caption)
{
	write_effects(footer, board);
	write_chips(footer, json_field(board, "chips"));
	if (caption)
		write_caption(footer, caption);
}

int footer_height(const struct screen *screen, json_object *board, const char *caption)
{
	struct footer footer = { .columns = screen->columns, .x = MARGIN };

	write_footer(&footer, board, caption);
	return footer.y;
}

void footer_draw(struct screen *screen, int top, json_object *board, const char *caption)
{
	write_footer(&(struct footer){ screen, screen->columns, MARGIN, top }, board, caption);
}
