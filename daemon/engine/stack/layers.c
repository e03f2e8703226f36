#include "daemon/engine/stack/layers.h"

#include <errno.h>
#include <string.h>

#include "daemon/engine/render/phase.h"
#include "daemon/engine/stack/bases.h"
#include "lib/board/sections/effect.h"

static void forget_pixels(struct layer *layer)
{
	while (layer->kept_count > 0)
		free(layer->kept[--layer->kept_count].led);
	free(TAKE(layer->kept));
}

static void layer_free(struct layer *layer)
{
	forget_pixels(layer);
	request_clear(&layer->request);
	props_clear(&layer->given_keys);
	playback_free(layer->playback);
	free(layer->name);
	free(layer->lessee);
	free(layer);
}

static void take_out(struct layers *layers, size_t index)
{
	layers->count--;
	memmove(&layers->items[index], &layers->items[index + 1],
	        (layers->count - index) * sizeof(struct layer *));
	layers->changes |= ENGINE_CHANGED_PICTURE;
}

static void put_in(struct layers *layers, struct layer *layer)
{
	size_t index = layers->count;

	(void)APPEND(layers->items, layers->count);
	for (; index > 0 && layers->items[index - 1]->playback->config.layer.priority >
	                            layer->playback->config.layer.priority;
	     index--)
		layers->items[index] = layers->items[index - 1];
	layers->items[index] = layer;
	layers->changes |= ENGINE_CHANGED_LAYERS;
}

static void discard(struct layers *layers, size_t index)
{
	layer_free(layers->items[index]);
	take_out(layers, index);
	layers->changes |= ENGINE_CHANGED_LAYERS;
}

void layers_clear(struct layers *layers)
{
	while (layers->count > 0)
		discard(layers, layers->count - 1);
	free(TAKE(layers->items));
}

void layers_cut_endings(struct layers *layers)
{
	for (size_t i = layers->count; i-- > 0;)
		if (layers->items[i]->ending)
			discard(layers, i);
}

/* Reports the end at once. The layer goes when it has faded out. */
static void end(struct layers *layers, struct layer *layer, const char *reason, usec_t now)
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
	usec_t hides = options->silence > 0 && !layers->levels->sound
	                       ? MAX(last_sound, layer->played) + options->silence
	                       : USEC_NEVER;

	playback_fade_to(layer->playback, now >= hides ? 0 : (float)options->opacity, now);
	return now < hides ? hides : USEC_NEVER;
}

/* Whether the request runs the layer's endless effect on the same LEDs, and as endlessly. */
static bool goes_on(const struct layer *old, const struct request *request,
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
			    goes_on(fallen, &risen->request, risen->playback)) {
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
			end(layers, layer,
			    layer->expires <= MIN(finishes, now) ? "expired" : "finished", now);
		if (!layer->ending) {
			usec_t hides = follow_silence(layers, layer, last_sound, now);

			next = MIN(next, MIN(hides, ends));
		}
		layer->is_news = false;
		if (now < playback->alpha.end)
			next = MIN(next, playback->alpha.end);
		else if (layer->ending)
			discard(layers, i);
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

static enum effect_use use_of(const struct request *request)
{
	return *request->effect ? USE_LAYER : USE_PIXELS;
}

static void keep_pixels(struct layer *layer, const struct board *board)
{
	const struct playback *playback = layer->playback;

	if (layer->kept)
		return;
	for (size_t i = 0; i < playback->leds.count; i++)
		*APPEND(layer->kept, layer->kept_count) = (struct named_pixel){
			.led = xstrdup(board->leds[playback->leds.items[i]].name),
			.color = playback->drawn[i],
		};
}

/* An LED that the client has not drawn is black. */
static void restore_pixels(const struct layer *layer, const struct board *board,
                           struct playback *playback)
{
	CLEANUP(free) struct color *picture = NEW(struct color, board->led_count);

	for (size_t i = 0; i < layer->kept_count; i++) {
		const struct name *led = names_find(&board->targets, layer->kept[i].led);

		if (led && led->kind == TARGET_LED)
			picture[led->index] = layer->kept[i].color;
	}
	for (size_t i = 0; i < playback->leds.count; i++)
		playback->drawn[i] = picture[playback->leds.items[i]];
}

/* Rebuilds a layer's playback for the new board. NULL if its LEDs or its effect are gone. */
static struct playback *remake(struct layers *layers, struct layer *layer,
                               const struct board *before, usec_t now)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	const struct playback *previous = layer->playback;
	struct problem unused;
	struct playback *playback;

	(void)target_resolve_present(layers->board, layer->request.target, &leds);
	if (leds.count == 0 && previous->leds.count > 0)
		return NULL;
	if (playback_rebuild(layers->board, &layer->request, use_of(&layer->request), &leds,
	                     &playback, &unused) < 0)
		return NULL;

	playback_start(playback, now, layers->levels);
	if (playback->drawn || board_effect_is_same(before, layers->board, layer->request.effect))
		playback_continue(playback, previous);
	playback->alpha = previous->alpha;
	if (playback->drawn) {
		keep_pixels(layer, before);
		restore_pixels(layer, layers->board, playback);
	}
	return playback;
}

void layers_set_board(struct layers *layers, const struct board *board, usec_t now)
{
	const struct board *before = layers->board;

	layers->board = board;
	for (size_t i = layers->count; i-- > 0;) {
		struct layer *layer = layers->items[i];
		struct playback *playback = remake(layers, layer, before, now);

		if (playback) {
			playback_free(layer->playback);
			layer->playback = playback;
			continue;
		}
		if (!layer->ending)
			end(layers, layer, "removed", now);
		discard(layers, i);
	}
}

/* Returns the layer's index, or the count of layers if there is none of that name. */
static size_t find(const struct layers *layers, const char *name)
{
	size_t index = 0;

	while (index < layers->count && !text_equal(layers->items[index]->name, name))
		index++;
	return index;
}

struct layer *layers_find(const struct layers *layers, const char *name)
{
	size_t index = find(layers, name);

	return index < layers->count ? layers->items[index] : NULL;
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
				discard(layers, i);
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

	playback_start(playback, now, layers->levels);
	if (update) {
		playback_continue(playback, previous);
	} else {
		if (previous && !layer->ending && goes_on(layer, request, playback) &&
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

	forget_pixels(layer);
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
	for (size_t i = 0; i < layers->count && layer && !keeps_place; i++)
		if (layers->items[i] == layer)
			take_out(layers, i);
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
		put_in(layers, layer);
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
		take_out(layers, find(layers, layer->name));
		put_in(layers, layer);
	}
	layers->changes |= ENGINE_CHANGED_LAYERS;
}

void layers_stop(struct layers *layers, const char *name, usec_t fade, usec_t now)
{
	size_t index = find(layers, name);

	if (index == layers->count)
		return;
	if (fade != FADE_DEFAULT)
		layers->items[index]->playback->config.layer.fade = fade;
	if (layers->items[index]->ending)
		discard(layers, index);
	else
		end(layers, layers->items[index], "stopped", now);
}

static bool is_leased_by(const struct layer *layer, const char *client)
{
	return layer->lessee && strcmp(layer->lessee, client) == 0;
}

void layers_release(struct layers *layers, const char *client, usec_t now)
{
	for (size_t i = 0; i < layers->count; i++)
		if (is_leased_by(layers->items[i], client))
			end(layers, layers->items[i], "released", now);
}

bool layers_have_lease(const struct layers *layers, const char *client)
{
	for (size_t i = 0; i < layers->count; i++)
		if (is_leased_by(layers->items[i], client))
			return true;
	return false;
}
