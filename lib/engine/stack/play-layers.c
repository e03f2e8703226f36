#include "lib/engine/stack/play-layers.h"

#include <errno.h>
#include <string.h>

#include "lib/engine/render/phase.h"
#include "lib/engine/stack/bases.h"

/* Ending layers do not count against the limits, and are cut short to make room. */
static int make_room(struct layers *layers, const struct layer *replaced,
                     const struct playback *playback, const struct actor *actor,
                     struct problem *problem)
{
	size_t live = 1, leds = playback->leds.count, ending = 0, ending_leds = 0;

	for (size_t i = 0; i < layers->count; i++) {
		const struct layer *layer = layers->items[i];

		if (layer == replaced || layer->automatic)
			continue;
		*(layer->ending ? &ending : &live) += 1;
		*(layer->ending ? &ending_leds : &leds) += layer->playback->leds.count;
	}
	if (live > MAX_USER_LAYERS && (!replaced || replaced->ending || replaced->automatic) &&
	    !actor->admin)
		return problem_set(
			problem, -E2BIG,
			"there are already %d layers, and the rest are kept for root and the isled group; stop one",
			MAX_USER_LAYERS);
	if (live > MAX_LAYERS)
		return problem_set(problem, -E2BIG,
		                   "there are already %d layers, which is the limit; stop one",
		                   MAX_LAYERS);
	if (leds > STACK_MAX_LEDS)
		return problem_set(
			problem, -E2BIG,
			"the layers together would cover more than the limit of %d LEDs; stop one",
			STACK_MAX_LEDS);
	if (live + ending > MAX_LAYERS || leds + ending_leds > STACK_MAX_LEDS)
		for (size_t i = layers->count; i-- > 0;)
			if (layers->items[i] != replaced && layers->items[i]->ending)
				layers_discard(layers, layers->items[i]);
	return 0;
}

/* A replacement fades in from the old layer where that lay, and elsewhere from the picture. */
static void fade_over(const struct layers *layers, struct playback *playback,
                      const struct playback *previous, const struct color *picture, usec_t now)
{
	CLEANUP(free)
	struct color *shown = xmemdup(picture, layers->board->led_count * sizeof(*shown));

	playback_paint(previous, now, shown);
	playback_fade_from(playback, shown, now);
}

/*
 * Whether the call only updates the layer, which then runs on: at most its `value` is new. A layer
 * that counts repeats and is played unchanged is meant to start again.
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

static bool changes_pace(const struct playback *old, const struct playback *playback)
{
	const struct effect *effect = &playback->config.effect, *before = &old->config.effect;

	return effect_cycle(effect) != effect_cycle(before) ||
	       effect->direction != before->direction;
}

/* Puts the playback in the place of the layer's old one, if it had one. */
static void change_playback(struct layers *layers, struct layer *layer,
                            const struct layer_call *call, struct playback *playback, usec_t now)
{
	CLEANUP(playback_free) struct playback *previous = layer->playback;
	const struct request *request = &call->request;
	bool update = previous && is_update(layer, request, playback);

	playback_start(playback, now, layers->music);
	if (update) {
		playback_continue(playback, previous);
	} else {
		if (previous && !layer->ending && layer_goes_on(layer, request, playback) &&
		    changes_pace(previous, playback)) {
			phase_take_over(playback, previous, now);
			playback->visible.lit = previous->visible.lit;
		}
		layer->played = now;
		layer->is_news = true;
		playback->alpha =
			(struct ramp){ .to = previous ? ramp_at(&previous->alpha, now) : 0 };
		playback_fade_to(playback, (float)playback->config.layer.opacity, now);
	}
	if (previous && playback->config.layer.fade > 0 &&
	    (!update || playback->drawn ||
	     !props_equal(&layer->request.keys, &request->keys, NULL)))
		fade_over(layers, playback, previous, call->picture, now);

	layer_forget_pixels(layer);
	request_clear(&layer->request);
	layer->request = request_copy(request);
	layer->playback = playback;
	layers->changes |= ENGINE_CHANGED_PICTURE;
}

/* Whether a new frame from Draw changes the layer's record in the Layers property. */
static bool changes_record(const struct layer *layer, const struct request *request,
                           const struct actor *actor)
{
	return layer->owner != actor->user ||
	       (layer->lessee && strcmp(layer->lessee, actor->client ?: "") != 0) ||
	       strcmp(layer->request.target, request->target) != 0 ||
	       !props_equal(&layer->request.keys, &request->keys, NULL);
}

static usec_t expiry(const struct layer_options *options, usec_t start)
{
	return options->duration == 0 || options->duration == USEC_NEVER
	               ? USEC_NEVER
	               : start + options->duration;
}

static void install(struct layers *layers, struct layer *layer, const struct layer_call *call,
                    struct playback *playback, usec_t now)
{
	const struct request *request = &call->request;
	const struct actor *actor = call->actor;
	const struct layer_options *options = &playback->config.layer;
	/* The frames of a stream keep their place, or two streams would take turns on top. */
	bool keeps_place = layer && playback->drawn && is_update(layer, request, playback);

	if (keeps_place && changes_record(layer, request, actor))
		layers->changes |= ENGINE_CHANGED_LAYERS;
	if (layer && !keeps_place)
		layers_take_out(layers, layer);
	if (!layer) {
		layer = NEW(struct layer, 1);
		layer->name = xstrdup(call->name);
	}
	change_playback(layers, layer, call, playback, now);
	layer->ending = false;
	layer->from_cue = call->given_keys != NULL;
	layer->automatic = call->automatic;
	layer->withheld = call->withheld;
	props_clear(&layer->given_keys);
	if (call->given_keys)
		layer->given_keys = props_copy(call->given_keys);
	free(layer->lessee);
	layer->lessee = options->lease && actor->client ? xstrdup(actor->client) : NULL;
	layer->owner = actor->user;
	layer->expires = expiry(options, now);
	if (!keeps_place)
		layers_put_in(layers, layer);
}

int layers_play(struct layers *layers, const struct layer_call *call, struct playback *playback,
                usec_t now, struct problem *problem)
{
	struct layer *replaced = layers_find(layers, call->name);
	int r = call->automatic ? 0 : make_room(layers, replaced, playback, call->actor, problem);

	if (r < 0)
		playback_free(playback);
	else
		install(layers, replaced, call, playback, now);
	return r;
}

void layers_rekey(struct layers *layers, struct layer *layer, const struct props *keys,
                  struct playback *playback, usec_t now)
{
	CLEANUP(playback_free) struct playback *previous = layer->playback;
	const struct layer_options *options = &playback->config.layer,
				   *old = &previous->config.layer;
	struct props copy = props_copy(keys);

	props_clear(&layer->request.keys);
	layer->request.keys = copy;
	layer->playback = playback;
	phase_carry_on(playback, previous, now);
	if (!previous->visible.lit)
		playback->fade.end = 0;
	if (options->duration != old->duration)
		layer->expires = expiry(options, layer->played);
	if (options->priority != old->priority) {
		layers_take_out(layers, layer);
		layers_put_in(layers, layer);
	}
	layers->changes |= ENGINE_CHANGED_LAYERS;
}
