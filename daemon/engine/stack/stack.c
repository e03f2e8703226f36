#include "daemon/engine/stack/stack.h"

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
	const bool *chip_is_on;
	uint8_t *covers; /* by LED */
	usec_t now, next_plan;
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
		playback_start(cue.items[i], now, stack->bases.levels);
	/* No more frames will be drawn, so a base that is fading in goes straight to its end. */
	for (size_t i = 0; i < stack->bases.count && standby == STANDBY_ON_BASES; i++)
		if (stack->bases.items[i]->playback)
			stack->bases.items[i]->playback->fade.end = 0;
}

static bool led_is_on(const struct scan *scan, size_t led)
{
	return scan->chip_is_on[scan->board->leds[led].chip];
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
		bool off = asleep || !led_is_on(scan, playback->leds.items[i]);

		if (off && fades_in)
			playback->fade_from[i] = COLOR_BLACK;
		all_off &= off;
	}
	if (all_off && fades_out)
		playback->alpha.end = scan->next_plan = scan->now;
}

static void add_to(struct playback_list *list, struct playback *playback)
{
	*APPEND(list->items, list->count) = playback;
}

/* Sets playback->visible. For a `base`, only the LEDs that no later base has taken count. */
static void update_visibility(struct scan *scan, struct playback *playback, const struct base *base)
{
	fade_from_dark(scan, playback);

	struct stack *stack = scan->stack;
	struct visibility *visible = &playback->visible;
	bool alpha_moves = scan->now < playback->alpha.end;
	bool present = playback->alpha.to > 0 || alpha_moves;
	enum cover cover = playback->alpha.to >= 1 && !alpha_moves ? COVER_OPAQUE : COVER_PARTLY;
	bool could_be_seen = false;

	*visible = (struct visibility){ .leds = visible->leds, .was_lit = visible->lit };
	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t led = playback->leds.items[i];
		bool own = !base || stack->bases.by_led[led] == base;
		bool uncovered = own && scan->covers[led] != COVER_OPAQUE;

		visible->leds[i] = uncovered && present;
		visible->any |= visible->leds[i];
		visible->overlaid |= own && scan->covers[led] != COVER_NONE;
		could_be_seen |= uncovered && led_is_on(scan, led);
		if (visible->leds[i] && !base)
			scan->covers[led] = (uint8_t)cover;
	}
	visible->lit = could_be_seen && present;
	stack->wants_levels |= could_be_seen && (playback->config.layer.silence > 0 ||
	                                         (present && playback_follows_sound(playback)));

	if (scan->now >= playback->fade.end)
		free(TAKE(playback->fade_from));
	else
		scan->next_plan = MIN(scan->next_plan, playback->fade.end);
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

usec_t stack_plan(struct stack *stack, const bool *chip_is_on, usec_t last_sound, usec_t now)
{
	CLEANUP(free) uint8_t *covers = NEW(uint8_t, stack->bases.board->led_count);
	struct scan scan = { stack, stack->bases.board, chip_is_on, covers, now, 0 };

	bases_update(&stack->bases);
	scan.next_plan = layers_advance(&stack->layers, last_sound, now);
	stack->visible.count = stack->hidden.count = 0;
	stack->wants_levels = layers_count_beats(&stack->layers);

	for (size_t i = 0; i < stack->standby_cue.count; i++)
		update_visibility(&scan, stack->standby_cue.items[i], NULL);
	for (size_t i = stack->layers.count; i-- > 0;) {
		if (stack->standby == STANDBY_NONE)
			update_visibility(&scan, stack->layers.items[i]->playback, NULL);
		else
			hide(&scan, stack->layers.items[i]->playback);
	}
	for (size_t i = 0; i < stack->bases.count; i++) {
		const struct base *base = stack->bases.items[i];

		if (base->playback && stack->standby != STANDBY_ON_CUE)
			update_visibility(&scan, base->playback, base);
		else if (base->playback)
			hide(&scan, base->playback);
	}
	reverse(&stack->visible);
	stack->planned = now;
	return scan.next_plan;
}
