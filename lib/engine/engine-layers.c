/* The calls of engine.h that concern layers and cues. */
#include <errno.h>
#include <unistd.h>

#include "lib/board/sections/cue.h"
#include "lib/engine/engine-private.h"
#include "lib/engine/offload/compile.h"
#include "lib/engine/stack/play-layers.h"

/* Checks the call, and completes it with the spelled target and the picture to fade from. */
static int play(struct engine *engine, struct layer_call layer, size_t chip,
                const struct pixel_bytes *pixels, usec_t now, struct problem *problem)
{
	CLEAR_WITH(checked_call_clear) struct checked_call call = { 0 };
	int r = name_check(layer.name, problem);

	if (r >= 0)
		r = layers_check_access(&engine->stack.layers, layer.name, layer.actor, problem);
	if (r >= 0)
		r = call_check(&engine->offload.surroundings, chip, &layer.request,
		               pixels ? USE_PIXELS : USE_LAYER, pixels, &call, problem);
	if (r < 0)
		return r;

	bool fades = call.playback->config.layer.fade > 0;
	CLEANUP(free) struct color *picture = fades ? engine_picture(engine, now) : NULL;

	layer.request.target = call.target;
	layer.picture = picture;
	r = layers_play(&engine->stack.layers, &layer, TAKE(call.playback), now, problem);
	engine_note_changes(engine, 0);
	return r;
}

int engine_play(struct engine *engine, const char *name, size_t chip, const struct request *request,
                const struct pixel_bytes *pixels, const struct actor *actor, usec_t now,
                struct problem *problem)
{
	return play(engine,
	            (struct layer_call){ .name = name, .request = *request, .actor = actor }, chip,
	            pixels, now, problem);
}

/* Fills in the rest of a call that has its actor and its given keys. */
static int play_cue(struct engine *engine, size_t index, struct layer_call layer, usec_t now,
                    struct problem *problem)
{
	struct placed_effect cue = engine_filled_cue(engine, index);
	CLEAR_WITH(props_clear) struct props merged = { 0 };

	effect_config_override(&merged, &cue.keys);
	effect_config_override(&merged, layer.given_keys);
	layer.name = cue.name;
	layer.request = (struct request){ cue.target, cue.effect, merged };
	layer.withheld = engine->cue_fills[index].withheld;
	return play(engine, layer, NO_CHIP, NULL, now, problem);
}

int engine_start_cue(struct engine *engine, const char *name, const struct props *keys,
                     const struct actor *actor, usec_t now, struct problem *problem)
{
	const struct placed_effect *cue = board_find_cue(engine->board, name, problem);

	if (!cue)
		return -ESRCH;
	return play_cue(engine, cue - board_cues(engine->board)->items,
	                (struct layer_call){ .actor = actor, .given_keys = keys }, now, problem);
}

int engine_raise_cue(struct engine *engine, size_t cue, usec_t now, struct problem *problem)
{
	struct layer_call layer = { .actor = &(struct actor){ .user = getuid(), .admin = true },
		                    .given_keys = &(struct props){ 0 },
		                    .automatic = true };

	return play_cue(engine, cue, layer, now, problem);
}

/* The layer that runs the cue, or NULL. */
static struct layer *layer_of(const struct engine *engine, size_t cue)
{
	struct layer *layer =
		layers_find(&engine->stack.layers, board_cues(engine->board)->items[cue].name);

	return layer && layer->from_cue && !layer->ending ? layer : NULL;
}

void engine_lower_cue(struct engine *engine, size_t cue, usec_t now)
{
	const struct layer *layer = layer_of(engine, cue);

	if (layer && layer->automatic)
		layers_stop(&engine->stack.layers, layer->name, FADE_DEFAULT, now);
	engine_note_changes(engine, 0);
}

static int follow_keys(struct engine *engine, struct layer *layer, const struct props *keys,
                       usec_t now, struct problem *problem)
{
	CLEANUP(playback_free) struct playback *playback = NULL;
	CLEAR_WITH(props_clear) struct props merged = { 0 };

	effect_config_override(&merged, keys);
	effect_config_override(&merged, &layer->given_keys);
	if (props_equal(&merged, &layer->request.keys, NULL))
		return 0;

	struct request request = { layer->request.target, layer->request.effect, merged };
	int r = playback_rebuild(engine->board, &request, USE_LAYER, &layer->playback->leds,
	                         &playback, problem);

	if (r >= 0)
		r = offload_check_demands(engine->board, playback, problem);
	if (r >= 0)
		layers_rekey(&engine->stack.layers, layer, &merged, TAKE(playback), now);
	return r;
}

int engine_fill_cue(struct engine *engine, size_t cue, const struct props *keys, usec_t now,
                    struct problem *problem)
{
	const char *name = board_cues(engine->board)->items[cue].name;
	struct cue_fill *fill = &engine->cue_fills[cue];
	struct layer *layer = layer_of(engine, cue);
	int r = layer && keys ? follow_keys(engine, layer, keys, now, problem) : 0;
	unsigned changes = 0;

	if (r < 0)
		return r;
	fill->withheld = !keys;
	if (keys) {
		props_clear(&fill->keys);
		*fill = (struct cue_fill){ .is_filled = true, .keys = props_copy(keys) };
	}
	if (layer && layer->withheld != fill->withheld) {
		layer->withheld = fill->withheld;
		changes |= ENGINE_CHANGED_LAYERS;
	}
	if (engine->stack.standby == STANDBY_ON_CUE &&
	    text_equal(name, engine->standby_cue ?: "")) {
		engine->standby_cue_is_stale = true;
		changes |= ENGINE_CHANGED_PICTURE;
	}
	engine_note_changes(engine, changes);
	return 0;
}

int engine_check_keys(const struct engine *engine, const struct placed_effect *placed,
                      const struct props *keys, enum effect_use use, struct problem *problem)
{
	CLEANUP(playback_free) struct playback *playback = NULL;
	struct placed_effect filled = *placed;

	filled.keys = *keys;

	int r = playback_from_board(engine->board, &filled, use, &playback, problem);

	return r < 0 ? r : offload_check_demands(engine->board, playback, problem);
}

int engine_fade_out(struct engine *engine, const char *name, const struct actor *actor, usec_t fade,
                    usec_t now, struct problem *problem)
{
	int r = layers_check_access(&engine->stack.layers, name, actor, problem);

	if (r >= 0)
		layers_stop(&engine->stack.layers, name, fade, now);
	engine_note_changes(engine, 0);
	return r;
}

int engine_stop(struct engine *engine, const char *name, const struct actor *actor, usec_t now,
                struct problem *problem)
{
	return engine_fade_out(engine, name, actor, FADE_DEFAULT, now, problem);
}

void engine_release(struct engine *engine, const char *client, usec_t now)
{
	layers_release(&engine->stack.layers, client, now);
	engine_note_changes(engine, 0);
}

bool engine_has_lease(const struct engine *engine, const char *client)
{
	return layers_have_lease(&engine->stack.layers, client);
}

const struct layer *const *engine_layers(const struct engine *engine, size_t *count)
{
	*count = engine->stack.layers.count;
	return (const struct layer *const *)engine->stack.layers.items;
}

const struct layer *engine_find_layer(const struct engine *engine, const char *name)
{
	return layers_find(&engine->stack.layers, name);
}
