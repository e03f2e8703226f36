/* The engine's life, and its board. */
#include <string.h>

#include "daemon/engine/internal.h"

struct engine *engine_new(const struct board *board, const struct engine_events *events,
                          void *userdata, usec_t now)
{
	static const struct board no_board;
	struct engine *engine = NEW(struct engine, 1);

	engine->board = &no_board;
	engine->events = events;
	engine->userdata = userdata;
	engine_set_board(engine, board, now);
	return engine;
}

void engine_free(struct engine *engine)
{
	if (!engine)
		return;
	parked_drop(engine);
	layers_drop(engine);
	bases_drop(engine, true);
	outputs_free(engine->outputs, engine->board->chip_count);
	free(engine->bases);
	free(engine->base_of);
	free(engine->user_settings);
	free(engine->parked_cue);
	free(engine->stack);
	free(engine->picture);
	free(engine);
}

bool effect_is_unchanged(const struct board *before, const struct board *after, const char *name)
{
	struct problem unused;
	const struct board_effect *was = board_find_effect(before, name, &unused);
	const struct board_effect *is = board_find_effect(after, name, &unused);

	return was && is && props_equal(&was->keys, &is->keys, "description");
}

struct color *colors_move_to(const struct board *board, const struct board *before,
                             const struct color *colors)
{
	struct color *moved = NEW(struct color, board->led_count);

	for (size_t i = 0; i < before->led_count; i++) {
		const struct name *led = names_find(&board->targets, before->leds[i].name);

		if (led && led->kind == TARGET_LED)
			moved[led->index] = colors[i];
	}
	return moved;
}

void engine_set_board(struct engine *engine, const struct board *board, usec_t now)
{
	const struct board *before = engine->board;

	engine->board = board;
	engine->stack_count = 0;
	free(engine->picture);
	free(engine->base_of);
	engine->picture = NEW(struct color, board->led_count);
	engine->base_of = NEW(struct base *, board->led_count);

	outputs_move_to(engine, before, now);
	bases_move_to(engine, before, now);
	layers_move_to(engine, before, now);
	if (engine->mode == ENGINE_PARKED_ON_CUE)
		engine_standby(engine, engine->parked_cue, now);
	engine_touch(engine, ENGINE_CHANGED_LAYERS | ENGINE_CHANGED_BASES | ENGINE_CHANGED_CHIPS);
}

int engine_resolve(const struct engine *engine, size_t chip, const char *target,
                   struct led_list *ret, char **ret_text, struct problem *problem)
{
	int r = target_resolve(engine->board, chip, target, ret, problem);
	const char *all = chip == NO_CHIP ? "all" : engine->board->chips[chip].name;
	struct word word;

	if (r < 0)
		return r;

	char *text = xcalloc(strlen(target) + strlen(all) + 2, 1), *end = text;

	for (bool had_all = false; list_next(&target, false, &word);) {
		bool is_all = text_equal(word.text, "all");

		if (!is_all || !had_all)
			end = stpcpy(end > text ? stpcpy(end, " ") : end, is_all ? all : word.text);
		had_all |= is_all;
	}
	*ret_text = text;
	return 0;
}

unsigned engine_take_changes(struct engine *engine)
{
	unsigned changes = engine->changes;

	engine->changes = 0;
	return changes;
}

bool engine_wants_levels(const struct engine *engine)
{
	return engine->wants_levels && engine->mode == ENGINE_RUNNING;
}

const char *motion_name(enum motion motion)
{
	static const char *const names[] = { "static", "chip", "software" };

	return names[motion];
}
