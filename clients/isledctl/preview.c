#include "clients/isledctl/preview.h"

#include <string.h>

#include "clients/isledctl/glow.h"
#include "clients/isledctl/snapshot.h"
#include "daemon/util/text.h"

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
		CLEANUP(free) char *state = xasprintf(" %-9s", describe_chip(chip));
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
static void write_looks(struct footer *footer, json_object *board)
{
	json_object *bases = json_field(board, "bases");

	JSON_FOR_EACH(layer, json_field(board, "layers")) {
		footer_write(footer, INK_WARNING, json_text(layer, "name"));
		footer_write(footer, INK_DIM, " over ");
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
	write_looks(footer, board);
	write_chips(footer, json_field(board, "chips"));
	if (caption)
		write_caption(footer, caption);
}

static void lay_out(struct preview *preview, json_object *board, int width, int height)
{
	json_object *leds = json_field(board, "leds");

	if (preview->area.width == width && preview->area.height == height &&
	    json_object_equal(leds, preview->leds))
		return;
	preview_clear(preview);
	preview->leds = json_object_get(leds);
	preview->spots = NEW(struct spot, json_length(leds));
	preview->area = (struct spot_area){ width, height, 0 };

	const char *chip = "";
	size_t chips = 0;

	JSON_FOR_EACH(led, leds) {
		json_object *position = json_field(led, "position");
		struct spot *spot = &preview->spots[led_index];

		spot->has_position = json_length(position) == 2;
		spot->position_x = json_object_get_double(json_at(position, 0));
		spot->position_y = json_object_get_double(json_at(position, 1));
		if (spot->has_position)
			continue;
		chips += strcmp(chip, json_text(led, "chip")) != 0;
		chip = json_text(led, "chip");
		spot->chip = chips;
		preview->area.label_width =
			MAX(preview->area.label_width, MIN(output_width(chip) + 4, width / 2));
	}
	preview->hidden = spots_place(preview->spots, json_length(leds), preview->area);
}

static void write_title(struct screen *screen, json_object *board, size_t hidden)
{
	size_t leds = json_length(json_field(board, "leds"));
	int x = screen_title(screen, "isled");

	x = screen_text(screen, x, 0, INK_DIM, "%zu LED%s   ", leds, leds == 1 ? "" : "s");
	if (json_flag(board, "power"))
		x = screen_text(screen, x, 0, INK_DIM, "brightness %s%%   ",
		                json_text(board, "brightness"));
	else
		x = screen_text(screen, x, 0, INK_WARNING, "switched off   ");
	if (hidden > 0)
		(void)screen_text(screen, x, 0, INK_WARNING, "%zu do not fit   ", hidden);
	else if (text_equal(json_text(board, "audio_state"), "listening"))
		(void)screen_text(screen, x, 0, INK_GOOD, "♪ listening");
}

void preview_draw(struct preview *preview, struct screen *screen, json_object *board,
                  const uint8_t *rgb)
{
	struct footer footer = { .columns = screen->columns, .x = MARGIN };
	size_t count = json_length(json_field(board, "leds"));

	write_footer(&footer, board, preview->caption);

	/* In a small window the LEDs come first. */
	int rows = screen->rows - 1 - (footer.y <= screen->rows / 2 ? footer.y : 0);

	lay_out(preview, board, screen->columns, 2 * rows);
	glow_paint(screen, 1, rows, preview->spots, rgb, count);
	JSON_FOR_EACH(led, preview->leds) {
		const struct spot *spot = &preview->spots[led_index];
		const char *chip = json_text(led, "chip");

		if (spot->opens_row && spot->y / 2 < rows)
			(void)screen_text(screen, spot->x - 3 - output_width(chip), 1 + spot->y / 2,
			                  INK_DIM, "%s", chip);
	}
	if (count == 0)
		screen_notice(screen, "No LEDs are configured");
	write_title(screen, board, preview->hidden);
	footer = (struct footer){ screen, screen->columns, MARGIN, 1 + rows };
	write_footer(&footer, board, preview->caption);
}

void preview_clear(struct preview *preview)
{
	json_object_put(TAKE(preview->leds));
	free(TAKE(preview->spots));
}
