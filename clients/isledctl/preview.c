#include "clients/isledctl/preview.h"

#include <limits.h>
#include <string.h>

#include "clients/isledctl/footer.h"
#include "clients/isledctl/glow.h"
#include "clients/isledctl/output.h"
#include "lib/util/text.h"

/* A chip's name beside its LEDs, in the cells of the picture. */
struct label {
	const char *text; /* borrowed from the preview's LEDs */
	int x, y, width;
};

static bool is_free(const struct preview *preview, const struct label *label)
{
	int left = label->x - 1, right = label->x + label->width + 1;

	for (size_t i = 0; i < json_length(preview->leds); i++) {
		const struct spot *spot = &preview->spots[i];

		if (spot->x < right && spot->x + spot->size > left && spot->y < 2 * label->y + 2 &&
		    spot->y + spot->size > 2 * label->y - 1)
			return false;
	}
	for (const struct label *other = preview->labels;
	     other < preview->labels + preview->label_count; other++)
		if (other->y == label->y && other->x < right && other->x + other->width > left)
			return false;
	return true;
}

/* Names a chip to the left of its rows, and above its placed LEDs if there is room. */
static void add_labels(struct preview *preview, const char *chip)
{
	int width = output_width(chip), left = INT_MAX, top = INT_MAX;

	JSON_FOR_EACH(led, preview->leds) {
		const struct spot *spot = &preview->spots[led_index];

		if (strcmp(chip, json_text(led, "chip")) != 0)
			continue;
		if (spot->opens_row)
			*APPEND(preview->labels, preview->label_count) =
				(struct label){ chip, spot->x - 3 - width, spot->y / 2, width };
		if (spot->has_position) {
			left = MIN(left, spot->x);
			top = MIN(top, spot->y);
		}
	}

	struct label above = { chip, left, MAX(top / 2 - 2, 0), width };

	if (top != INT_MAX && is_free(preview, &above))
		*APPEND(preview->labels, preview->label_count) = above;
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
	chip = "";
	JSON_FOR_EACH(led, leds)
		if (strcmp(chip, json_text(led, "chip")) != 0)
			add_labels(preview, chip = json_text(led, "chip"));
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
	size_t count = json_length(json_field(board, "leds"));
	int below = footer_height(screen, board, preview->caption);

	/* In a small window the LEDs come first. */
	int rows = screen->rows - 1 - (below <= screen->rows / 2 ? below : 0);

	lay_out(preview, board, screen->columns, 2 * rows);
	glow_paint(screen, 1, rows, preview->spots, rgb, count);
	for (size_t i = 0; i < preview->label_count; i++) {
		const struct label *label = &preview->labels[i];

		if (label->y < rows)
			(void)screen_text(screen, label->x, 1 + label->y, INK_DIM, "%s",
			                  label->text);
	}
	if (count == 0)
		screen_notice(screen, "No LEDs are configured");
	write_title(screen, board, preview->hidden);
	footer_draw(screen, 1 + rows, board, preview->caption);
}

void preview_clear(struct preview *preview)
{
	json_object_put(TAKE(preview->leds));
	free(TAKE(preview->spots));
	free(TAKE(preview->labels));
	preview->label_count = 0;
}
