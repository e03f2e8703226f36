#include "lib/engine/stack/reload-layers.h"

#include "lib/board/sections/effect.h"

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

	playback_start(playback, now, layers->music);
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
			layers_end(layers, layer, "removed", now);
		layers_discard(layers, layers->items[i]);
	}
}
