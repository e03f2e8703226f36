#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "build-config.h"
#include "clients/isledctl/film-board.h"
#include "clients/isledctl/film-shapes.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"
#include "clients/isledctl/timeline.h"
#include "lib/board/sections/effect.h"
#include "lib/ini/reader.h"

#define DEFAULT_LEDS 12
#define DEFAULT_SPAN (6 * USEC_PER_SEC)
#define DEFAULT_FPS 25

/* What the command line asks for. The keys point into the arguments. */
struct order {
	struct board_actions actions;
	struct props keys;
	const char *layout;
	bool is_of_board;
	unsigned leds;
	usec_t span;
	struct film_options film;
};

static void order_clear(struct order *order)
{
	props_clear(&order->keys);
}

static int read_count(const struct invocation *invocation, const char *name, unsigned limit,
                      unsigned *count)
{
	const char *text = invocation_option(invocation, name);

	if (text && (!parse_number(text, limit, count) || *count == 0))
		return usage_error(invocation, "--%s takes a number from 1 to %u, not '%s'", name,
		                   limit, text);
	return 0;
}

/* Refuses options that do not go together. */
static int check_order(const struct invocation *invocation, const struct order *order)
{
	const struct board_actions *actions = &order->actions;
	bool is_animated = order->is_of_board || order->layout;

	if (order->layout && order->is_of_board)
		return usage_error(invocation,
		                   "--layout goes with an effect alone; a board has its own");
	if (actions->target && !actions->effect)
		return usage_error(invocation, "--target goes with an effect");
	if (invocation->count > 0 && !actions->effect && !actions->cue && !actions->scene)
		return usage_error(invocation, "keys go with an effect, a cue or a scene");
	if (is_animated && invocation_option(invocation, "leds"))
		return usage_error(invocation,
		                   "--leds is for a timeline; for an animation, use --layout");
	if (!is_animated && invocation_option(invocation, "fps"))
		return usage_error(invocation,
		                   "--fps is for an animation; add --layout or --target");
	if (is_animated && order->span > FILM_MAX_FRAMES * USEC_PER_SEC / order->film.fps)
		return usage_error(invocation,
		                   "an animation has at most %d frames; lower --seconds or --fps",
		                   FILM_MAX_FRAMES);
	return 0;
}

static int read_keys(const struct invocation *invocation, size_t first, struct props *keys)
{
	for (size_t i = first; i < invocation->count; i++) {
		char *value = invocation->arguments[i], *key = strsep(&value, "=");

		reader_normalize_key(key);
		if (props_find(keys, key))
			return output_fail(-EINVAL, "'%s' is given twice", key);
		props_set(keys, &(struct prop){ .key = key, .value = text_trim(value) });
	}
	return 0;
}

/* Gives 0, or what run_render() is to return. */
static int read_order(const struct invocation *invocation, struct order *order)
{
	bool has_effect = invocation->count > 0 && !strchr(invocation->arguments[0], '=');
	struct board_actions actions = {
		.inputs = invocation_option(invocation, "set"),
		.scene = invocation_option(invocation, "scene"),
		.effect = has_effect ? invocation->arguments[0] : NULL,
		.target = invocation_option(invocation, "target"),
		.cue = invocation_option(invocation, "cue"),
		.keys = &order->keys,
	};

	*order = (struct order){
		.actions = actions,
		.layout = invocation_option(invocation, "layout"),
		.is_of_board = !has_effect || actions.target || actions.cue || actions.scene ||
		               actions.inputs,
		.leds = DEFAULT_LEDS,
		.span = DEFAULT_SPAN,
		.film = { .fps = DEFAULT_FPS, .mono = invocation_option(invocation, "mono") },
	};
	if (read_count(invocation, "leds", TIMELINE_MAX_LEDS, &order->leds) ||
	    read_count(invocation, "fps", FILM_MAX_FPS, &order->film.fps) ||
	    invocation_seconds(invocation, "seconds", &order->span) ||
	    invocation_check_keys(invocation, has_effect) || check_order(invocation, order))
		return EXIT_USAGE;
	order->film.frames = (unsigned)MAX(order->span * order->film.fps / USEC_PER_SEC, 1);
	return read_keys(invocation, has_effect, &order->keys);
}

static int load_board(const char *file, struct board **board)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	int r = board_load(file, &report, board);

	if (r < 0)
		report_log(&report);
	return r;
}

static int draw_effect(const struct board *board, const struct order *order, struct bytes *png,
                       struct problem *problem)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	int r = board_make_config(board, order->actions.effect, &order->keys, USE_ZONE, &config,
	                          problem);

	if (r < 0)
		return r;
	if (effect_uses_line_in(&config.effect))
		output_complain("only a chip hears line-in, so the picture leaves that out");
	if (order->layout)
		return film_shapes(&config.effect, order->layout, order->film, png, problem);

	struct image timeline =
		timeline_draw(&config.effect, order->leds, order->span, order->film.mono);

	*png = png_encode(&timeline);
	free(timeline.rgb);
	return 0;
}

/* libpng does not write the file, because on failure it deletes it, even a device node. */
static int write_file(const char *path, struct bytes png)
{
	CLEANUP(fclose)
	FILE *file = strcmp(path, "-") == 0 ? fdopen(dup(STDOUT_FILENO), "w") : fopen(path, "we");

	if (!file || fwrite(png.data, png.size, 1, file) != 1 || fclose(TAKE(file)) != 0)
		return output_fail(-EIO, "cannot write '%s': %s", path, strerror(errno));
	return 0;
}

int run_render(const struct invocation *invocation)
{
	CLEANUP(board_free) struct board *board = NULL;
	CLEAR_WITH(order_clear) struct order order = { 0 };
	const char *path = invocation_option(invocation, "output");
	const char *file = invocation_option(invocation, "file");
	struct problem problem;
	struct bytes png = { 0 };

	if (!path)
		return usage_error(invocation, "name the file to write, with -o FILE.png");

	int r = read_order(invocation, &order);

	if (r != 0)
		return r;
	r = load_board(file || !order.is_of_board ? file : ISLED_CONFIG_FILE, &board);
	if (r < 0)
		return r;
	r = order.is_of_board ? film_board(board, &order.actions, order.film, &png, &problem)
	                      : draw_effect(board, &order, &png, &problem);
	if (r < 0)
		return output_fail(r, "%s", problem.text);
	r = write_file(path, png);
	free(png.data);
	return r;
}
