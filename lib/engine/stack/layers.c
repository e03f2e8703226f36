#include "lib/engine/stack/layers.h"

#include <errno.h>
#include <search.h>
#include <string.h>

#include "lib/engine/render/phase.h"

void layer_forget_pixels(struct layer *layer)
{
	while (layer->kept_count > 0)
		free(layer->kept[--layer->kept_count].led);
	free(TAKE(layer->kept));
}

static void layer_free(struct layer *layer)
{
	layer_forget_pixels(layer);
	request_clear(&layer->request);
	props_clear(&layer->given_keys);
	playback_free(layer->playback);
	free(layer->name);
	free(layer->lessee);
	free(layer);
}

static int compare_names(const void *a, const void *b)
{
	return text_compare(((const struct layer *)a)->name, ((const struct layer *)b)->name);
}

void layers_take_out(struct layers *layers, const struct layer *layer)
{
	size_t index = layers->count - 1;

	while (layers->items[index] != layer)
		index--;
	(void)tdelete(layer, &layers->by_name, compare_names);
	layers->count--;
	memmove(&layers->items[index], &layers->items[index + 1],
	        (layers->count - index) * sizeof(struct layer *));
	layers->changes |= ENGINE_CHANGED_PICTURE;
}

void layers_put_in(struct layers *layers, struct layer *layer)
{
	size_t index = layers->count;

	if (!tsearch(layer, &layers->by_name, compare_names))
		abort();
	(void)APPEND(layers->items, layers->count);
	for (; index > 0 && layers->items[index - 1]->playback->config.layer.priority >
	                            layer->playback->config.layer.priority;
	     index--)
		layers->items[index] = layers->items[index - 1];
	layers->items[index] = layer;
	layers->changes |= ENGINE_CHANGED_LAYERS;
}

void layers_discard(struct layers *layers, struct layer *layer)
{
	layers_take_out(layers, layer);
	layer_free(layer);
	layers->changes |= ENGINE_CHANGED_LAYERS;
}

void layers_clear(struct layers *layers)
{
	while (layers->count > 0)
		layers_discard(layers, layers->items[layers->count - 1]);
	free(TAKE(layers->items));
}

void layers_cut_endings(struct layers *layers)
{
	for (size_t i = layers->count; i-- > 0;)
		if (layers->items[i]->ending)
			layers_discard(layers, layers->items[i]);
}

void layers_end(struct layers *layers, struct layer *layer, const char *reason, usec_t now)
{
	layer->ending = layer->is_news = true;
	free(TAKE(layer->lessee));
	playback_fade_to(layer->playback, 0, now);
	layers->changes |= ENGINE_CHANGED_LAYERS;
	layers->events->layer_ended(layers->userdata, layer->name, reason);
}

/* Fades a layer out once its `silence` time has passed without sound. Returns when that is due. */
static usec_t follow_silence(const struct layers *layers, struct layer *layer, usec_t last_sound,
                             usec_t now)
{
	const struct layer_options *options = &layer->playback->config.layer;
	/* A layer that came and went with each sound would flash. */
	usec_t patience = MAX(options->silence, flash_interval(layers->board));
	usec_t hides = options->silence > 0 && !layers->music->levels.sound
	                       ? MAX(last_sound, layer->played) + patience
	                       : USEC_NEVER;

	playback_fade_to(layer->playback, now >= hides ? 0 : (float)options->opacity, now);
	return now < hides ? hides : USEC_NEVER;
}

bool layer_goes_on(const struct layer *old, const struct request *request,
                   const struct playback *playback)
{
	return text_equal(old->request.target, request->target) &&
	       text_equal(old->request.effect, request->effect) &&
	       old->playback->config.effect.repeat == 0 && playback->config.effect.repeat == 0 &&
	       effect_has_turns(&playback->config.effect);
}

/* A cue that rises as another with the same effect falls takes its phase, so nothing jumps. */
static void pass_on_phases(struct layers *layers, usec_t now)
{
	for (size_t i = 0; i < layers->count; i++) {
		const struct layer *fallen = layers->items[i];

		if (!fallen->is_news || !fallen->automatic || !fallen->ending ||
		    !fallen->playback->visible.lit)
			continue;
		for (size_t j = 0; j < layers->count; j++) {
			struct layer *risen = layers->items[j];

			if (risen->is_news && risen->automatic && !risen->ending &&
			    layer_goes_on(fallen, &risen->request, risen->playback)) {
				phase_take_over(risen->playback, fallen->playback, now);
				risen->playback->visible.lit = true;
			}
		}
	}
}

usec_t layers_advance(struct layers *layers, usec_t last_sound, usec_t now)
{
	usec_t next = USEC_NEVER;

	pass_on_phases(layers, now);
	for (size_t i = layers->count; i-- > 0;) {
		struct layer *layer = layers->items[i];
		struct playback *playback = layer->playback;
		usec_t finishes = playback_end(playback), ends = MIN(layer->expires, finishes);

		if (!layer->ending && (now >= ends || playback_is_out_of_beats(playback)))
			layers_end(layers, layer,
			           layer->expires <= MIN(finishes, now) ? "expired" : "finished",
			           now);
		if (!layer->ending) {
			usec_t hides = follow_silence(layers, layer, last_sound, now);

			next = MIN(next, MIN(hides, ends));
		}
		layer->is_news = false;
		if (now < playback->alpha.end)
			next = MIN(next, playback->alpha.end);
		else if (layer->ending)
			layers_discard(layers, layers->items[i]);
	}
	return next;
}

bool layers_count_beats(const struct layers *layers)
{
	for (size_t i = 0; i < layers->count; i++)
		if (!layers->items[i]->ending &&
		    effect_counts_beats(&layers->items[i]->playback->config.effect))
			return true;
	return false;
}

struct layer *layers_find(const struct layers *layers, const char *name)
{
	struct layer **node =
		tfind(&(struct layer){ .name = (char *)name }, &layers->by_name, compare_names);

	return node ? *node : NULL;
}

int layers_check_access(const struct layers *layers, const char *name, const struct actor *actor,
                        struct problem *problem)
{
	const struct layer *layer = layers_find(layers, name);

	if (!layer || layer->owner == actor->user || actor->admin || layer->ending ||
	    layer->automatic)
		return 0;
	return problem_set(
		problem, -EACCES,
		"layer '%s' belongs to user %u; to replace or stop it, use sudo or join the isled group",
		name, (unsigned)layer->owner);
}

void layers_stop(struct layers *layers, const char *name, usec_t fade, usec_t now)
{
	struct layer *layer = layers_find(layers, name);

	if (!layer)
		return;
	if (fade != FADE_DEFAULT)
		layer->playback->config.layer.fade = fade;
	if (layer->ending)
		layers_discard(layers, layer);
	else
		layers_end(layers, layer, "stopped", now);
}

static bool is_leased_by(const struct layer *layer, const char *client)
{
	return layer->lessee && strcmp(layer->lessee, client) == 0;
}

void layers_release(struct layers *layers, const char *client, usec_t now)
{
	for (size_t i = 0; i < layers->count; i++)
		if (is_leased_by(layers->items[i], client))
			layers_end(layers, layers->items[i], "released", now);
}

bool layers_have_lease(const struct layers *layers, const char *client)
{
	for (size_t i = 0; i < layers->count; i++)
		if (is_leased_by(layers->items[i], client))
			return true;
	return false;
}
