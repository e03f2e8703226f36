#include <errno.h>
#include <png.h>
#include <string.h>
#include <unistd.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"
#include "clients/isledctl/timeline.h"
#include "lib/board/board.h"
#include "lib/board/sections/effect.h"
#include "lib/ini/reader.h"

#define DEFAULT_LEDS 12
#define DEFAULT_SPAN (6 * USEC_PER_SEC)

static int load_effects(const char *file, struct board **board)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	int r = board_load(file, &report, board);

	if (r < 0)
		report_log(&report);
	return r;
}

/* The config borrows from `keys`, which point into the arguments. */
static int make_config(const struct invocation *invocation, const struct board *board,
                       struct props *keys, struct effect_config *config)
{
	struct problem problem;

	for (size_t i = 1; i < invocation->count; i++) {
		char *value = invocation->arguments[i], *key = strsep(&value, "=");

		reader_normalize_key(key);
		if (props_find(keys, key))
			return output_fail(-EINVAL, "'%s' is given twice", key);
		props_set(keys, &(struct prop){ .key = key, .value = text_trim(value) });
	}

	int r = board_make_config(board, invocation->arguments[0], keys, USE_ZONE, config,
	                          &problem);

	return r < 0 ? output_fail(r, "%s", problem.text) : 0;
}

/* Encodes in memory, because libpng deletes its output file on failure, even a device node. */
static int write_png(const char *path, const struct timeline *timeline)
{
	png_image image = { .version = PNG_IMAGE_VERSION,
		            .width = timeline->width,
		            .height = timeline->height,
		            .format = PNG_FORMAT_RGB };
	png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
	CLEANUP(free) uint8_t *bytes = NEW(uint8_t, size);

	if (!png_image_write_to_memory(&image, bytes, &size, false, timeline->rgb, 0, NULL))
		return output_fail(-EIO, "cannot make the picture: %s", image.message);

	CLEANUP(fclose)
	FILE *file = strcmp(path, "-") == 0 ? fdopen(dup(STDOUT_FILENO), "w") : fopen(path, "we");

	if (!file || fwrite(bytes, size, 1, file) != 1 || fclose(TAKE(file)) != 0)
		return output_fail(-EIO, "cannot write '%s': %s", path, strerror(errno));
	return 0;
}

int run_render(const struct invocation *invocation)
{
	CLEANUP(board_free) struct board *board = NULL;
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	const char *path = invocation_option(invocation, "output");
	const char *count = invocation_option(invocation, "leds");
	unsigned leds = DEFAULT_LEDS;
	usec_t span = DEFAULT_SPAN;

	if (!path)
		return usage_error(invocation, "name the file to write, with -o FILE.png");
	if (count && (!parse_number(count, TIMELINE_MAX_LEDS, &leds) || leds == 0))
		return usage_error(invocation, "--leds takes a number from 1 to %d, not '%s'",
		                   TIMELINE_MAX_LEDS, count);
	if (invocation_seconds(invocation, "seconds", &span) ||
	    invocation_check_keys(invocation, 1))
		return EXIT_USAGE;

	int r = load_effects(invocation_option(invocation, "file"), &board);

	if (r < 0 || (r = make_config(invocation, board, &keys, &config)) < 0)
		return r;
	if (effect_uses_line_in(&config.effect))
		output_complain("only a chip hears line-in, so the picture leaves that out");

	struct timeline timeline =
		timeline_draw(&config.effect, leds, span, invocation_option(invocation, "mono"));

	r = write_png(path, &timeline);
	free(timeline.rgb);
	return r;
}
