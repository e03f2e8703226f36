/* Layers, in order from the bottom up: by priority, and then by age. */
#include <errno.h>
#include <string.h>

#include "daemon/engine/internal.h"

static void layer_free(struct layer *layer)
{
	request_clear(&layer->request);
	playback_free(layer->playback);
	free(layer->name);
	free(layer->lessee);
	free(layer);
}

static void take_out(struct engine *engine, size_t index)
{
	engine->layer_count--;
	memmove(&engine->layers[index], &engine->layers[index + 1],
	        (engine->layer_count - index) * sizeof(struct layer *));
	engine_touch(engine, 0);
}

static void put_in(struct engine *engine, struct layer *layer)
{
	size_t index = engine->layer_count;

	(void)APPEND(engine->layers, engine->layer_count);
	for (; index > 0 && engine->layers[index - 1]->playback->config.layer.priority >
	                            layer->playback->config.layer.priority;
	     index--)
		engine->layers[index] = engine->layers[index - 1];
	engine->layers[index] = layer;
	engine_touch(engine, ENGINE_CHANGED_LAYERS);
}

static void discard(struct engine *engine, size_t index)
{
	layer_free(engine->layers[index]);
	take_out(engine, index);
	engine_touch(engine, ENGINE_CHANGED_LAYERS);
}

void layers_drop(struct engine *engine)
{
	while (engine->layer_count > 0)
		discard(engine, engine->layer_count - 1);
	free(TAKE(engine->layers));
}

void layers_drop_ending(struct engine *engine)
{
	for (size_t i = engine->layer_count; i-- > 0;)
		if (engine->layers[i]->ending)
			discard(engine, i);
}

/* Reports the end at once. The layer goes when it has faded out. */
static void end(struct engine *engine, struct layer *layer, const char *reason, usec_t now)
{
	layer->ending = true;
	free(TAKE(layer->lessee));
	playback_fade_to(layer->playback, 0, now);
	engine_touch(engine, ENGINE_CHANGED_LAYERS);
	engine->events->layer_ended(engine->userdata, layer->name, reason);
}

static void follow_silence(struct engine *engine, struct layer *layer, usec_t now)
{
	const struct layer_options *options = &layer->playback->config.layer;
	usec_t hides = MAX(engine->last_sound, layer->played) + options->silence;
	bool may_hide = options->silence > 0 && !engine->levels.sound;

	playback_fade_to(layer->playback, may_hide && now >= hides ? 0 : (float)options->opacity, now);
	if (may_hide && now < hides)
		engine_plan_by(engine, hides);
}

void layers_advance(struct engine *engine, usec_t now)
{
	for (size_t i = engine->layer_count; i-- > 0;) {
		struct layer *layer = engine->layers[i];
		struct playback *playback = layer->playback;
		usec_t finishes = playback_when(playback, effect_length(&playback->config.effect, &playback->layout));

		if (!layer->ending &&
		    (now >= layer->expires || now >= finishes || playback_is_out_of_beats(playback)))
			end(engine, layer,
			    layer->expires <= MIN(finishes, now) ? "expired" : "finished", now);
		if (!layer->ending) {
			follow_silence(engine, layer, now);
			engine_plan_by(engine, MIN(layer->expires, finishes));
		}
		if (now < playback->alpha.end)
			engine_plan_by(engine, playback->alpha.end);
		else if (layer->ending)
			discard(engine, i);
	}
}

bool layers_count_beats(const struct engine *engine)
{
	for (size_t i = 0; i < engine->layer_count; i++)
		if (!engine->layers[i]->ending &&
		    effect_counts_beats(&engine->layers[i]->playback->config.effect))
			return true;
	return false;
}

static enum effect_use use_of(const struct request *request)
{
	return *request->effect ? USE_LAYER : USE_PIXELS;
}

/* NULL if the layer makes no sense on the engine's board. */
static struct playback *remake(struct engine *engine, const struct layer *layer,
                           const struct board *before, usec_t now)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	const struct playback *previous = layer->playback;
	struct problem unused;
	struct playback *playback;

	(void)target_resolve_present(engine->board, layer->request.target, &leds);
	if (leds.count == 0 && previous->leds.count > 0)
		return NULL;
	if (playback_rebuild(engine->board, &layer->request, use_of(&layer->request), &leds, &playback,
	                 &unused) < 0)
		return NULL;

	playback_start(playback, now, &engine->levels);
	if (playback->drawn || effect_is_unchanged(before, engine->board, layer->request.effect))
		playback_continue(playback, previous);
	playback->alpha = previous->alpha;
	if (playback->drawn) {
		CLEANUP(free) struct color *drawn = NEW(struct color, before->led_count);

		for (size_t i = 0; i < previous->leds.count; i++)
			drawn[previous->leds.items[i]] = previous->drawn[i];

		CLEANUP(free) struct color *by_led = colors_move_to(engine->board, before, drawn);

		for (size_t i = 0; i < leds.count; i++)
			playback->drawn[i] = by_led[leds.items[i]];
	}
	return playback;
}

void layers_move_to(struct engine *engine, const struct board *before, usec_t now)
{
	for (size_t i = engine->layer_count; i-- > 0;) {
		struct layer *layer = engine->layers[i];
		struct playback *playback = remake(engine, layer, before, now);

		if (playback) {
			playback_free(layer->playback);
			layer->playback = playback;
			continue;
		}
		if (!layer->ending)
			end(engine, layer, "removed", now);
		discard(engine, i);
	}
}

/* Gives the layer's index, or layer_count if there is none. Anyone may take an ending one. */
static int find(const struct engine *engine, const char *name, const struct actor *actor,
                size_t *ret, struct problem *problem)
{
	for (*ret = 0; *ret < engine->layer_count; ++*ret) {
		const struct layer *layer = engine->layers[*ret];

		if (!text_equal(layer->name, name))
			continue;
		if (layer->owner == actor->user || actor->admin || layer->ending)
			break;
		return problem_set(
			problem, -EACCES,
			"layer '%s' belongs to user %u; to replace or stop it, use sudo or join the isled group",
			name, (unsigned)layer->owner);
	}
	return 0;
}

/* Ending layers do not count against the limits, and are cut short to make room. */
static int make_room(struct engine *engine, const struct layer *replaced, const struct playback *playback,
                     const struct actor *actor, struct problem *problem)
{
	size_t layers = 1, leds = playback->leds.count, ending = 0, ending_leds = 0;

	for (size_t i = 0; i < engine->layer_count; i++) {
		const struct layer *layer = engine->layers[i];

		if (layer == replaced)
			continue;
		*(layer->ending ? &ending : &layers) += 1;
		*(layer->ending ? &ending_leds : &leds) += layer->playback->leds.count;
	}
	if (layers > ENGINE_MAX_USER_LAYERS && (!replaced || replaced->ending) && !actor->admin)
		return problem_set(
			problem, -E2BIG,
			"there are already %d layers, and the rest are kept for root and the isled group; stop one",
			ENGINE_MAX_USER_LAYERS);
	if (layers > ENGINE_MAX_LAYERS)
		return problem_set(problem, -E2BIG,
		                   "there are already %d layers, which is the limit; stop one",
		                   ENGINE_MAX_LAYERS);
	if (leds > ENGINE_MAX_COVERED_LEDS)
		return problem_set(
			problem, -E2BIG,
			"the layers together would cover more than the limit of %d LEDs; stop one",
			ENGINE_MAX_COVERED_LEDS);
	if (layers + ending > ENGINE_MAX_LAYERS || leds + ending_leds > ENGINE_MAX_COVERED_LEDS)
		for (size_t i = engine->layer_count; i-- > 0;)
			if (engine->layers[i] != replaced && engine->layers[i]->ending)
				discard(engine, i);
	return 0;
}

static int take_pixels(struct playback *playback, const struct pixel_bytes *pixels, struct problem *problem)
{
	size_t limit = (size_t)3 * CONFIG_MAX_CHIPS * CHIP_MAX_CHANNELS;

	if (pixels->size > limit)
		return problem_set(problem, -E2BIG, "%zu bytes of pixels are past the limit of %zu",
		                   pixels->size, limit);
	if (pixels->size != 3 * playback->leds.count)
		return problem_set(problem, -EINVAL,
		                   "there are %zu bytes of pixels; the target's %zu LEDs take %zu",
		                   pixels->size, playback->leds.count, 3 * playback->leds.count);
	for (size_t i = 0; i < playback->leds.count; i++)
		playback->drawn[i] = color_from_bytes(pixels->rgb + 3 * i);
	return 0;
}

/* What a replacement fades in from: the old layer where it lay, and elsewhere the picture. */
static struct color *snapshot(struct engine *engine, struct playback *previous, usec_t now)
{
	step_picture_at(engine, now);

	struct color *colors = xmemdup(engine->picture, engine->board->led_count * sizeof(*colors));

	(void)playback_render(previous, now);
	for (size_t i = 0; i < previous->leds.count; i++)
		colors[previous->leds.items[i]] = playback_pixel(previous, i, now);
	return colors;
}

/* The same layer with at most a new value runs on. One that counts repeats is meant to start again.
 */
static bool is_update(const struct layer *old, const struct request *request,
                      const struct playback *playback)
{
	return !old->ending && text_equal(old->request.target, request->target) &&
	       text_equal(old->request.effect, request->effect) &&
	       props_equal(&old->request.keys, &request->keys, "value") &&
	       (playback->config.effect.repeat == 0 ||
	        !props_equal(&old->request.keys, &request->keys, NULL));
}

/* Puts a checked show in the place of a layer's old one, if it had one. */
static void change_show(struct engine *engine, struct layer *layer, const struct request *request,
                        struct playback *playback, usec_t now)
{
	CLEANUP(playback_free) struct playback *previous = layer->playback;
	bool update = previous && is_update(layer, request, playback);

	playback_start(playback, now, &engine->levels);
	if (update) {
		playback_continue(playback, previous);
	} else {
		layer->played = now;
		playback->alpha = (struct ramp){ .to = previous ? ramp_at(&previous->alpha, now) : 0 };
		playback_fade_to(playback, (float)playback->config.layer.opacity, now);
	}
	if (previous && playback->config.layer.fade > 0 &&
	    (!update || playback->drawn || !props_equal(&layer->request.keys, &request->keys, NULL))) {
		CLEANUP(free) struct color *shown = snapshot(engine, previous, now);

		playback_fade_from(playback, shown, now);
	}

	request_clear(&layer->request);
	layer->request = request_copy(request);
	layer->playback = playback;
	engine_touch(engine, 0);
}

/* Whether a further frame of a stream changes what its layer's record says. */
static bool changes_record(const struct layer *layer, const struct request *request,
                           const struct actor *actor)
{
	return layer->owner != actor->user ||
	       (layer->lessee && strcmp(layer->lessee, actor->client ?: "") != 0) ||
	       strcmp(layer->request.target, request->target) != 0 ||
	       !props_equal(&layer->request.keys, &request->keys, NULL);
}

static void install(struct engine *engine, struct layer *layer, const char *name,
                    const struct request *request, struct playback *playback, const struct actor *actor,
                    usec_t now)
{
	const struct layer_options *options = &playback->config.layer;
	/* The frames of a stream keep their place, or two streams would take turns on top. */
	bool stays = layer && playback->drawn && is_update(layer, request, playback);

	if (stays && changes_record(layer, request, actor))
		engine_touch(engine, ENGINE_CHANGED_LAYERS);
	for (size_t i = 0; i < engine->layer_count && layer && !stays; i++)
		if (engine->layers[i] == layer)
			take_out(engine, i);
	if (!layer) {
		layer = NEW(struct layer, 1);
		layer->name = xstrdup(name);
	}
	change_show(engine, layer, request, playback, now);
	layer->ending = false;
	free(layer->lessee);
	layer->lessee = options->lease && actor->client ? xstrdup(actor->client) : NULL;
	layer->owner = actor->user;
	layer->expires = options->duration == 0 || options->duration == USEC_NEVER
	                         ? USEC_NEVER
	                         : now + options->duration;
	if (!stays)
		put_in(engine, layer);
}

int engine_play(struct engine *engine, const char *name, size_t chip, const struct request *request,
                const struct pixel_bytes *pixels, const struct actor *actor, usec_t now,
                struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	CLEANUP(playback_free) struct playback *playback = NULL;
	CLEANUP(free) char *target = NULL;
	size_t index = 0;
	int r = name_check(name, problem);

	if (r >= 0)
		r = find(engine, name, actor, &index, problem);
	if (r >= 0)
		r = engine_resolve(engine, chip, request->target, &leds, &target, problem);
	if (r >= 0)
		r = playback_new(engine->board, request, pixels ? USE_PIXELS : USE_LAYER, &leds,
		             &playback, problem);
	if (r >= 0)
		r = pixels ? take_pixels(playback, pixels, problem)
		           : neighbours_check_required(engine, playback, problem);
	if (r < 0)
		return r;

	struct layer *replaced = index < engine->layer_count ? engine->layers[index] : NULL;

	r = make_room(engine, replaced, playback, actor, problem);
	if (r < 0)
		return r;
	install(engine, replaced, name, &(struct request){ target, request->effect, request->keys },
	        TAKE(playback), actor, now);
	return 0;
}

int engine_start_cue(struct engine *engine, const char *name, const struct props *keys,
                     const struct actor *actor, usec_t now, struct problem *problem)
{
	const struct placed_effect *cue = board_find_cue(engine->board, name, problem);
	CLEAR_WITH(props_clear) struct props merged = { 0 };

	if (!cue)
		return -ESRCH;
	effect_config_override(&merged, &cue->keys);
	effect_config_override(&merged, keys);
	return engine_play(engine, cue->name, NO_CHIP,
	                   &(struct request){ cue->target, cue->effect, merged }, NULL, actor, now,
	                   problem);
}

int engine_stop(struct engine *engine, const char *name, const struct actor *actor, usec_t now,
                struct problem *problem)
{
	size_t index;
	int r = find(engine, name, actor, &index, problem);

	if (r < 0 || index == engine->layer_count)
		return r;
	if (engine->layers[index]->ending)
		discard(engine, index);
	else
		end(engine, engine->layers[index], "stopped", now);
	return 0;
}

static bool is_leased_by(const struct layer *layer, const char *client)
{
	return layer->lessee && strcmp(layer->lessee, client) == 0;
}

void engine_release(struct engine *engine, const char *client, usec_t now)
{
	for (size_t i = 0; i < engine->layer_count; i++)
		if (is_leased_by(engine->layers[i], client))
			end(engine, engine->layers[i], "released", now);
}

bool engine_has_lease(const struct engine *engine, const char *client)
{
	for (size_t i = 0; i < engine->layer_count; i++)
		if (is_leased_by(engine->layers[i], client))
			return true;
	return false;
}

const struct layer *const *engine_layers(const struct engine *engine, size_t *count)
{
	*count = engine->layer_count;
	return (const struct layer *const *)engine->layers;
}
