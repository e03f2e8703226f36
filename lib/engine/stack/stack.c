#include "lib/engine/stack/stack.h"

#include <string.h>

/* How the layers above the current playback cover an LED. */
enum cover {
	COVER_NONE,
	COVER_PARTLY,
	COVER_OPAQUE
};

/* One run of stack_plan(), which goes through the playbacks from the top down. */
struct scan {
	struct stack *stack;
	const struct board *board;
	uint8_t *covers; /* by LED */
	usec_t now, next_plan;
	bool reserved[CONFIG_MAX_CHIPS]; /* for a favoured layer above */
};

static void drop_standby_cue(struct stack *stack)
{
	for (size_t i = 0; i < stack->standby_cue.count; i++)
		playback_free(stack->standby_cue.items[i]);
	free(stack->standby_cue.items);
}

void stack_clear(struct stack *stack)
{
	drop_standby_cue(stack);
	layers_clear(&stack->layers);
	bases_clear(&stack->bases);
	free(stack->user_settings.items);
	free(stack->dimmers.items);
	free(stack->input_levels);
	free(stack->lasting);
	free(stack->visible.items);
	free(stack->hidden.items);
}

void stack_set_standby(struct stack *stack, enum standby standby, struct playback_list cue,
                       usec_t now)
{
	drop_standby_cue(stack);
	stack->standby = standby;
	stack->standby_cue = cue;
	for (size_t i = 0; i < cue.count; i++)
		playback_start(cue.items[i], now, stack->bases.music);
	/* No more frames will be drawn, so a base that is fading in goes straight to its end. */
	for (size_t i = 0; i < stack->bases.count && standby == STANDBY_ON_BASES; i++)
		if (stack->bases.items[i]->playback)
			playback_cut_fades(stack->bases.items[i]->playback);
}

static const struct dimmer *dimmer_of(const struct scan *scan, size_t led)
{
	return &scan->stack->dimmers.items[scan->board->leds[led].chip];
}

/*
 * A fade that begins while its chips are off or asleep must not show the old colour when they come
 * on. So a base fades in from black, and an ending layer skips its fade.
 */
static void fade_from_dark(struct scan *scan, struct playback *playback)
{
	usec_t planned = scan->stack->planned;
	bool fades_in = playback->fade_from && playback->fade.start >= planned;
	bool fades_out = scan->now < playback->alpha.end && playback->alpha.to == 0 &&
	                 playback->alpha.start >= planned;
	bool asleep = scan->stack->standby != STANDBY_NONE, all_off = true;

	if (playback->visible.lit || !(fades_in || fades_out))
		return;
	for (size_t i = 0; i < playback->leds.count; i++) {
		bool off = asleep ||
		           !dimmer_lights(dimmer_of(scan, playback->leds.items[i]), playback);

		if (off && fades_in)
			playback->fade_from[i] = COLOR_BLACK;
		all_off &= off;
	}
	if (all_off && fades_out) {
		playback->alpha.end = scan->now;
		scan->next_plan = scan->now + 1;
	}
}

static void add_to(struct playback_list *list, struct playback *playback)
{
	*APPEND(list->items, list->count) = playback;
}

static bool is_present(const struct scan *scan, const struct playback *playback)
{
	return playback->alpha.to > 0 || scan->now < playback->alpha.end;
}

/* Whether the LED is left to layers that stay, of which this playback is not one. */
static bool gives_way(const struct scan *scan, const struct playback *playback, size_t led)
{
	unsigned stays = playback->config.layer.stays;

	if (scan->reserved[scan->board->leds[led].chip] &&
	    (!(stays & scan->stack->occasion) || playback->progress.animated))
		return true;
	return scan->stack->lasting[led] && !(stays & STAYS_OFF) &&
	       !dimmer_of(scan, led)->is_fully_on;
}

/* Sets playback->visible. For a `base`, only the LEDs that no later base has taken count. */
static void update_visibility(struct scan *scan, struct playback *playback, const struct base *base)
{
	fade_from_dark(scan, playback);
	if (scan->now >= playback->fade.end)
		free(TAKE(playback->fade_from));
	else
		scan->next_plan = MIN(scan->next_plan, playback->fade.end);

	struct stack *stack = scan->stack;
	struct visibility *visible = &playback->visible;
	bool alpha_moves = scan->now < playback->alpha.end;
	bool present = is_present(scan, playback);
	enum cover cover = playback->alpha.to >= 1 && !alpha_moves && !playback_has_clear(playback)
	                           ? COVER_OPAQUE
	                           : COVER_PARTLY;
	bool could_be_seen = false, is_base = base || playback == stack->bases.backdrop;

	if (playback->config.effect.modulate == MODULATE_INPUT)
		playback->config.effect.input_level =
			stack->input_levels[playback->config.effect.input];
	*visible = (struct visibility){ .leds = visible->leds, .was_lit = visible->lit };
	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t led = playback->leds.items[i];
		bool own = (!is_base || stack->bases.by_led[led] == base) &&
		           !gives_way(scan, playback, led);
		bool uncovered = own && scan->covers[led] != COVER_OPAQUE;

		visible->leds[i] = uncovered && present;
		visible->any |= visible->leds[i];
		visible->overlaid |= own && scan->covers[led] != COVER_NONE;
		visible->mixed |= own && scan->covers[led] == COVER_PARTLY;
		could_be_seen |= uncovered && dimmer_lights(dimmer_of(scan, led), playback);
		if (visible->leds[i] && !base)
			scan->covers[led] = (uint8_t)cover;
	}
	visible->lit = could_be_seen && present;
	stack->wants_levels |= could_be_seen && (playback->config.layer.silence > 0 ||
	                                         (present && playback_follows_sound(playback)));

	add_to(visible->any ? &stack->visible : &stack->hidden, playback);
}

static void hide(struct scan *scan, struct playback *playback)
{
	fade_from_dark(scan, playback);
	playback->visible.lit = playback->visible.any = false;
	add_to(&scan->stack->hidden, playback);
}

static void reverse(struct playback_list *list)
{
	for (size_t low = 0, high = list->count; low + 1 < high; low++, high--) {
		struct playback *playback = list->items[low];

		list->items[low] = list->items[high - 1];
		list->items[high - 1] = playback;
	}
}

static bool may_show(const struct stack *stack, const struct layer *layer)
{
	return !layer->withheld &&
	       (stack->standby == STANDBY_NONE ||
	        ((layer->playback->config.layer.stays & stack->occasion) && !layer->ending));
}

static void mark_lasting(struct scan *scan, const struct playback *playback)
{
	if (!(playback->config.layer.stays & STAYS_OFF) || !is_present(scan, playback))
		return;
	for (size_t i = 0; i < playback->leds.count; i++)
		scan->stack->lasting[playback->leds.items[i]] = true;
}

static void find_lasting_leds(struct scan *scan)
{
	const struct stack *stack = scan->stack;

	memset(stack->lasting, 0, scan->board->led_count * sizeof(bool));
	for (size_t i = 0; i < stack->layers.count; i++)
		if (may_show(stack, stack->layers.items[i]))
			mark_lasting(scan, stack->layers.items[i]->playback);
	for (size_t i = 0; i < stack->standby_cue.count; i++)
		mark_lasting(scan, stack->standby_cue.items[i]);
}

static void scan_layer(struct scan *scan, const struct layer *layer,
                       const struct playback_list *favoured)
{
	struct playback *playback = layer->playback;

	if (!may_show(scan->stack, layer)) {
		hide(scan, playback);
		return;
	}
	if (scan->stack->standby != STANDBY_NONE)
		playback_cut_fades(playback);
	update_visibility(scan, playback, NULL);
	for (size_t i = 0; i < favoured->count; i++)
		for (size_t chip = 0; favoured->items[i] == playback && chip < playback->chip_count;
		     chip++)
			scan->reserved[playback->chips[chip]] = true;
}

usec_t stack_plan(struct stack *stack, const struct playback_list *favoured, usec_t last_sound,
                  usec_t now)
{
	CLEANUP(free) uint8_t *covers = NEW(uint8_t, stack->bases.board->led_count);
	struct scan scan = {
		.stack = stack, .board = stack->bases.board, .covers = covers, .now = now
	};
	usec_t base_finishes = bases_advance(&stack->bases, now);

	bases_update(&stack->bases);
	scan.next_plan = layers_advance(&stack->layers, last_sound, now);
	scan.next_plan = MIN(scan.next_plan, base_finishes);
	stack->visible.count = stack->hidden.count = 0;
	stack->wants_levels = layers_count_beats(&stack->layers);

	find_lasting_leds(&scan);
	for (size_t i = stack->layers.count; i-- > 0;)
		scan_layer(&scan, stack->layers.items[i], favoured);
	for (size_t i = 0; i < stack->standby_cue.count; i++)
		update_visibility(&scan, stack->standby_cue.items[i], NULL);
	for (size_t i = 0; i < stack->bases.count; i++) {
		const struct base *base = stack->bases.items[i];

		if (base->playback && stack->standby != STANDBY_ON_CUE)
			update_visibility(&scan, base->playback, base);
		else if (base->playback)
			hide(&scan, base->playback);
	}
	if (stack->bases.backdrop && stack->standby == STANDBY_NONE)
		update_visibility(&scan, stack->bases.backdrop, NULL);
	reverse(&stack->visible);
	stack->planned = now;
	return scan.next_plan;
}
