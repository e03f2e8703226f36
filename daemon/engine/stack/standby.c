/* What the chips show while the daemon cannot draw: in sleep, and after it has left. */
#include "daemon/engine/internal.h"

void parked_drop(struct engine *engine)
{
	for (size_t i = 0; i < engine->parked_count; i++)
		show_free(engine->parked[i]);
	free(TAKE(engine->parked));
	engine->parked_count = 0;
	engine_touch(engine, 0);
}

static void add(struct engine *engine, struct show *show, usec_t now)
{
	show_start(show, now, &engine->levels);
	*APPEND(engine->parked, engine->parked_count) = show;
}

int parked_make_part(const struct board *board, const struct board_show *cue,
                     const struct show *whole, size_t chip, struct show **ret,
                     struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	CLEANUP(show_free) struct show *show = NULL;
	struct request request = { cue->target, cue->effect, cue->keys };

	for (size_t i = 0; i < whole->leds.count; i++)
		if (board->leds[whole->leds.items[i]].chip == chip)
			*APPEND(leds.items, leds.count) = whole->leds.items[i];

	int r = show_new(board, &request, LOOK_LAYER, &leds, &show, problem);

	if (r >= 0)
		r = fit_alone(board, show, problem);
	if (r >= 0)
		*ret = TAKE(show);
	return r;
}

void engine_park(struct engine *engine, const char *name, usec_t now)
{
	CLEANUP(show_free) struct show *whole = NULL;
	char *copy = name ? xstrdup(name) : NULL; /* `name` may be the one that it replaces */
	struct problem unused;
	const struct board_show *cue = name ? board_find_cue(engine->board, name, &unused) : NULL;

	parked_drop(engine);
	engine->mode = ENGINE_PARKED_ON_CUE;
	free(engine->parked_cue);
	engine->parked_cue = copy;
	if (!cue || show_from_board(engine->board, cue, LOOK_LAYER, &whole, &unused) < 0)
		return;
	if (!fit_is_wanted(whole) || fit_alone(engine->board, whole, &unused) >= 0) {
		add(engine, TAKE(whole), now);
		return;
	}
	/* Each chip gets a show of its own: drifting clocks are better than a dark standby light.
	 */
	for (size_t i = 0; i < whole->chip_count; i++) {
		struct show *part;

		if (parked_make_part(engine->board, cue, whole, whole->chips[i], &part, &unused) >=
		    0)
			add(engine, part, now);
	}
}

void engine_park_on_bases(struct engine *engine)
{
	parked_drop(engine);
	engine->mode = ENGINE_PARKED_ON_BASES;
	for (size_t i = 0; i < engine->base_count; i++)
		if (engine->bases[i]->show)
			engine->bases[i]->show->fade.end = 0;
}

void engine_wake(struct engine *engine)
{
	parked_drop(engine);
	engine->mode = ENGINE_RUNNING;
	for (size_t chip = 0; chip < engine->board->chip_count; chip++)
		engine->outputs[chip].whole = engine->outputs[chip].restart = true;
}
