#include "clients/isledctl/film-board.h"

#include <errno.h>
#include <string.h>

#include "lib/board/sections/input.h"
#include "lib/effects/made-up-sound.h"
#include "lib/engine/scenes/scenes.h"

#define AREA ((struct spot_area){ 320, 320, 0 })

/* The daemon's parts, without its I/O. */
struct rehearsal {
	const struct board *board;
	struct engine *engine;
	struct rules *rules;
	struct scenes *scenes;
	usec_t next_step;
};

static void ignore_scene(void *userdata UNUSED, size_t chip UNUSED,
                         const struct chip_scene *scene UNUSED, bool resend_all UNUSED)
{
}

static void ignore_end(void *userdata UNUSED, const char *name UNUSED, const char *reason UNUSED)
{
}

static void rehearsal_clear(struct rehearsal *rehearsal)
{
	scenes_free(rehearsal->scenes);
	rules_free(rehearsal->rules);
	engine_free(rehearsal->engine);
}

static void step(struct rehearsal *rehearsal, usec_t now)
{
	struct levels levels = made_up_levels(now);

	engine_set_levels(rehearsal->engine, &levels, now);
	do {
		rehearsal->next_step = rules_step(rehearsal->rules, now);
	} while (scenes_step(rehearsal->scenes, now));
	(void)engine_step(rehearsal->engine, now);
}

static void draw(void *userdata, usec_t time, struct color *lights)
{
	struct rehearsal *rehearsal = userdata;

	/* A cue that waits for its condition starts on time, and not with the next frame. */
	while (rehearsal->next_step < time)
		step(rehearsal, rehearsal->next_step);
	step(rehearsal, time);

	CLEANUP(free) struct color *picture = engine_picture(rehearsal->engine, time);

	for (size_t led = 0; led < rehearsal->board->led_count; led++)
		lights[led] = engine_light(rehearsal->engine, led, picture[led], NULL);
}

/* No source runs here, so an input that has one takes a value too. */
static int set_input(struct rehearsal *rehearsal, char *assignment, struct problem *problem)
{
	const struct board *board = rehearsal->board;
	const char *name = text_trim(strsep(&assignment, "="));
	struct input_value value;

	if (!assignment)
		return problem_set(problem, -EINVAL, "--set takes NAME=VALUE, not '%s'",
		                   EXCERPT(name));

	size_t index = inputs_find(board_inputs(board), name, problem);

	if (index == NO_INPUT)
		return -ENODATA;

	const struct input *input = &board_inputs(board)->items[index];
	const char *text = text_trim(assignment);

	if (!input->has_source)
		return rules_set_input(rehearsal->rules, index, text, problem);
	if (input->kind == INPUT_EVENT)
		return problem_set(problem, -EINVAL, "'%s' is an event, and has no value", name);

	int r = input_parse(input, text, &value, problem);

	if (r >= 0)
		rules_report(rehearsal->rules, index, text, "", true, 0);
	return r;
}

/* A comma ends a value only if a NAME= follows it, so that rgb(1,2,3) stays whole. */
static int set_inputs(struct rehearsal *rehearsal, const char *list, struct problem *problem)
{
	CLEANUP(free) char *copy = xstrdup(list);
	char *start = copy;

	for (char *comma = copy; (comma = strchr(comma, ',')); comma++) {
		if (comma[1 + strcspn(comma + 1, ",=")] != '=')
			continue;
		*comma = '\0';

		int r = set_input(rehearsal, start, problem);

		if (r < 0)
			return r;
		start = comma + 1;
	}
	return set_input(rehearsal, start, problem);
}

static int act(struct rehearsal *rehearsal, const struct board_actions *actions,
               struct problem *problem)
{
	static const struct props none;
	struct request base = { actions->target ?: "all", actions->effect, *actions->keys };
	int r = actions->inputs ? set_inputs(rehearsal, actions->inputs, problem) : 0;

	step(rehearsal, 0);
	if (r >= 0 && actions->scene)
		r = scenes_apply(rehearsal->scenes, actions->scene,
		                 actions->effect || actions->cue ? &none : actions->keys, 0,
		                 problem);
	step(rehearsal, 0);
	if (r >= 0 && actions->effect)
		r = engine_set_base(rehearsal->engine, NO_CHIP, &base, 0, problem);
	if (r >= 0 && actions->cue)
		r = engine_start_cue(rehearsal->engine, actions->cue,
		                     actions->effect ? &none : actions->keys,
		                     &(struct actor){ .admin = true }, 0, problem);
	return r;
}

int film_board(const struct board *board, const struct board_actions *actions,
               struct film_options options, struct bytes *ret, struct problem *problem)
{
	static const struct engine_events events = { .scene = ignore_scene,
		                                     .layer_ended = ignore_end };

	if (board->led_count == 0)
		return problem_set(problem, -EINVAL, "the configuration has no LEDs to draw");

	CLEAR_WITH(rehearsal_clear) struct rehearsal rehearsal = { .board = board };
	CLEANUP(free) struct spot *spots = NEW(struct spot, board->led_count);

	rehearsal.engine = engine_new(board, &events, NULL, 0);
	rehearsal.rules = rules_new(board, rehearsal.engine);
	rehearsal.scenes = scenes_new(board, rehearsal.engine, rehearsal.rules);
	for (size_t i = 0; i < board->led_count; i++) {
		const struct led *led = &board->leds[i];

		spots[i] = (struct spot){ led->position.is_set, led->position.x, led->position.y,
			                  .chip = led->chip };
	}

	int r = act(&rehearsal, actions, problem);

	if (r >= 0)
		*ret = film(&(struct subject){ spots, board->led_count, AREA, draw, &rehearsal },
		            options);
	return r;
}
