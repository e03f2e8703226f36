/* What the chips show while the daemon cannot draw: in sleep, and after it has left. */
#include "daemon/engine/internal.h"

void parked_drop(struct engine *engine)
{
	for (size_t i = 0; i < engine->parked_count; i++)
		playback_free(engine->parked[i]);
	free(TAKE(engine->parked));
	engine->parked_count = 0;
	engine_touch(engine, 0);
}

static void add(struct engine *engine, struct playback *playback, usec_t now)
{
	playback_start(playback, now, &engine->levels);
	*APPEND(engine->parked, engine->parked_count) = playback;
}

int parked_make_part(const struct board *board, const struct placed_effect *cue,
                     const struct playback *whole, size_t chip, struct playback **ret,
                     struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	CLEANUP(playback_free) struct playback *playback = NULL;
	struct request request = { cue->target, cue->effect, cue->keys };

	for (size_t i = 0; i < whole->leds.count; i++)
		if (board->leds[whole->leds.items[i]].chip == chip)
			*APPEND(leds.items, leds.count) = whole->leds.items[i];

	int r = playback_new(board, &request, USE_LAYER, &leds, &playback, problem);

	if (r >= 0)
		r = offload_check_alone(board, playback, problem);
	if (r >= 0)
		*ret = TAKE(playback);
	return r;
}

void engine_standby(struct engine *engine, const char *name, usec_t now)
{
	CLEANUP(playback_free) struct playback *whole = NULL;
	char *copy = name ? xstrdup(name) : NULL; /* `name` may be the one that it replaces */
	struct problem unused;
	const struct placed_effect *cue = name ? board_find_cue(engine->board, name, &unused) : NULL;

	parked_drop(engine);
	engine->mode = ENGINE_PARKED_ON_CUE;
	free(engine->parked_cue);
	engine->parked_cue = copy;
	if (!cue || playback_from_board(engine->board, cue, USE_LAYER, &whole, &unused) < 0)
		return;
	if (!offload_is_wanted(whole) || offload_check_alone(engine->board, whole, &unused) >= 0) {
		add(engine, TAKE(whole), now);
		return;
	}
	/* Each chip gets a show of its own: drifting clocks are better than a dark standby light.
	 */
	for (size_t i = 0; i < whole->chip_count; i++) {
		struct playback *part;

		if (parked_make_part(engine->board, cue, whole, whole->chips[i], &part, &unused) >=
		    0)
			add(engine, part, now);
	}
}

void engine_standby_on_bases(struct engine *engine)
{
	parked_drop(engine);
	engine->mode = ENGINE_PARKED_ON_BASES;
	for (size_t i = 0; i < engine->base_count; i++)
		if (engine->bases[i]->playback)
			engine->bases[i]->playback->fade.end = 0;
}

void engine_wake(struct engine *engine)
{
	parked_drop(engine);
	engine->mode = ENGINE_RUNNING;
	for (size_t chip = 0; chip < engine->board->chip_count; chip++)
		engine->outputs[chip].whole = engine->outputs[chip].restart = true;
}
