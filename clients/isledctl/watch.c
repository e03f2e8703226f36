#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/live.h"
#include "clients/isledctl/preview.h"
#include "clients/isledctl/snapshot.h"

struct watch {
	bool json;
	struct preview preview;
	json_object *printed; /* the colours in the last line; NULL while the daemon is away */
};

/* Gives 3 bytes for each LED of the board, or NULL while the daemon is away. */
static uint8_t *get_light(struct live *live)
{
	CLEANUP(free) uint8_t *rgb = NULL;
	size_t expected = json_length(json_field(live->board, "leds")), count = 0;

	if (!live->board)
		return NULL;
	if (expected > 0 &&
	    !live_answered(live, client_get_colors(live->client, "GetLight", "all", &rgb, &count)))
		return NULL;

	/* After a reload, the counts differ until its signal has come. */
	return count == expected && rgb ? TAKE(rgb) : NEW(uint8_t, 3 * expected);
}

static int draw_frame(struct live *live)
{
	struct watch *watch = live->data;
	CLEANUP(free) uint8_t *rgb = get_light(live);

	if (rgb) {
		preview_draw(&watch->preview, &live->screen, live->board, rgb);
	} else {
		(void)screen_title(&live->screen, "isled");
		screen_notice(&live->screen, LIVE_WAITING);
	}
	return 0;
}

static char shade(const uint8_t *rgb)
{
	static const char shades[] = ".:-=+*#%@";
	unsigned luma = 3 * rgb[0] + 6 * rgb[1] + rgb[2], steps = sizeof(shades) - 2;

	return shades[(luma * steps + 2549) / 2550]; /* rounded up: only black is '.' */
}

static void print_shades(const struct live *live, const uint8_t *rgb)
{
	const char *chip = "";

	printf("%6.1f", live_elapsed(live));
	JSON_FOR_EACH(led, json_field(live->board, "leds")) {
		if (strcmp(chip, json_text(led, "chip")) != 0) {
			CLEANUP(free) char *label = xstrdup(chip = json_text(led, "chip"));

			text_sanitize(label);
			printf("  %s ", label);
		}
		putchar(shade(&rgb[3 * led_index]));
	}
	putchar('\n');
	(void)fflush(stdout);
}

static int print_change(struct live *live)
{
	struct watch *watch = live->data;
	CLEANUP(free) uint8_t *rgb = get_light(live);

	if (!rgb) {
		if (watch->printed)
			output_complain(LIVE_WAITING);
		json_object_put(TAKE(watch->printed));
		return 0;
	}

	CLEANUP(json_object_put) json_object *line = json_object_new_object();
	json_object *colors = json_object_new_object();

	JSON_FOR_EACH(led, json_field(live->board, "leds"))
		json_set_color(colors, json_text(led, "name"), &rgb[3 * led_index]);
	json_object_object_add(line, "time", json_new_real(live_elapsed(live)));
	json_object_object_add(line, "leds", colors);
	if (json_object_equal(colors, watch->printed))
		return 0;
	json_object_put(watch->printed);
	watch->printed = json_object_get(colors);
	if (watch->json)
		output_json_line(line);
	else
		print_shades(live, rgb);
	return 0;
}

int run_watch(const struct invocation *invocation)
{
	struct watch watch = { .json = invocation->json,
		               .preview.caption = invocation_option(invocation, "caption") };
	struct live live = live_view(invocation->client, invocation->json, &watch);

	live.tick = live.fullscreen ? draw_frame : print_change;

	int r = invocation_seconds(invocation, "seconds", &live.duration) ?: live_run(&live);

	preview_clear(&watch.preview);
	json_object_put(watch.printed);
	return r;
}
