#include "clients/isledctl/timeline.h"

#include "lib/effects/made-up-sound.h"
#include "lib/util/memory.h"

#define WIDTH 600
#define USUAL_HEIGHT 96
#define MAX_ROW_HEIGHT 32
#define MIN_ROW_HEIGHT 3

struct image timeline_draw(const struct effect *effect, unsigned leds, usec_t span, bool mono)
{
	/* The last line of each row is black, and parts it from the next. */
	unsigned row_height = CLAMP(USUAL_HEIGHT / leds, MIN_ROW_HEIGHT, MAX_ROW_HEIGHT);
	struct image timeline = { WIDTH, leds * row_height - 1, NULL };
	CLEAR_WITH(layout_clear) struct layout layout = { 0 };
	CLEANUP(free) struct color *pixels = NEW(struct color, leds);
	struct moment moment = { 0 };

	timeline.rgb = xcalloc(timeline.width * timeline.height, 3);
	effect_lay_out(effect, &layout, NULL, leds);
	for (unsigned x = 0; x < WIDTH; x++) {
		render_to_made_up_sound(effect, &layout, &moment, span * x / WIDTH, pixels);
		for (unsigned y = 0; y < timeline.height; y++) {
			struct color color = pixels[y / row_height];
			float peak = color_peak(color);

			if (y % row_height < row_height - 1)
				color_to_bytes(mono ? color_rgb(peak, peak, peak) : color,
				               &timeline.rgb[3 * (y * WIDTH + x)]);
		}
	}
	return timeline;
}
