#include "lib/engine/stack/bases.h"

#include <string.h>

#include "lib/board/sections/daemon.h"
#include "lib/board/sections/effect.h"
#include "lib/engine/events.h"
#include "lib/engine/render/compose.h"

void base_free(struct base *base)
{
	request_clear(&base->request);
	props_clear(&base->zone_keys);
	led_list_clear(&base->leds);
	playback_free(base->playback);
	free(base->chips);
	free(base);
}

void base_note_chips(struct base *base, const struct board *board)
{
	CLEANUP(free) char *before = TAKE(base->chips);
	bool covered[CONFIG_MAX_CHIPS] = { false };
	size_t size = strlen(before ?: "") + 2;
	struct word word;

	for (size_t i = 0; i < base->leds.count; i++) {
		size_t chip = board->leds[base->leds.items[i]].chip;

		size += covered[chip] ? 0 : strlen(board->chips[chip].name) + 1;
		covered[chip] = true;
	}
	base->chips = xcalloc(size, 1);
	for (const char *cursor = before ?: ""; list_next(&cursor, false, &word);) {
		if (board_find_chip(board, word.text) == NO_CHIP) {
			text_append(base->chips, size, "%s%s", *base->chips ? " " : "", word.text);
			base->partly_absent = true;
		}
	}
	for (size_t chip = 0; chip < board->chip_count; chip++)
		if (covered[chip])
			text_append(base->chips, size, "%s%s", *base->chips ? " " : "",
			            board->chips[chip].name);
}

/* Makes a base's LEDs and playback from its text, as far as this board allows. */
static int bind(struct bases *bases, struct base *base, usec_t now, struct problem *problem)
{
	led_list_clear(&base->leds);
	base->playback = NULL;
	base->partly_absent =
		!target_resolve_present(bases->board, base->request.target, &base->leds);
	base->naming = target_naming(bases->board, base->request.target);
	base_note_chips(base, bases->board);

	int r = playback_rebuild(bases->board, &base->request, USE_BASE, &base->leds,
	                         &base->playback, problem);

	if (r < 0)
		return r;
	playback_start(base->playback, now, bases->music);
	base->playback->moment.is_over = base->finished;
	return 0;
}

void bases_default_fade(const struct board *board, struct playback *playback,
                        const struct props *keys, usec_t fade)
{
	if (!props_find(keys, "fade"))
		playback->config.layer.fade =
			fade == FADE_DEFAULT ? board_daemon(board)->fade : fade;
}

struct zone_adjustment *bases_find_adjustment(const struct bases *bases, const char *zone)
{
	for (size_t i = 0; i < bases->adjustment_count; i++)
		if (text_equal(bases->adjustments[i].zone, zone))
			return &bases->adjustments[i];
	return NULL;
}

void bases_forget_adjustments(struct bases *bases)
{
	for (size_t i = 0; i < bases->adjustment_count; i++) {
		free(bases->adjustments[i].zone);
		props_clear(&bases->adjustments[i].keys);
	}
	free(TAKE(bases->adjustments));
	bases->adjustment_count = 0;
}

void bases_append(struct bases *bases, struct base *base)
{
	*APPEND(bases->items, bases->count) = base;
	bases->changed = true;
}

void bases_compact(struct bases *bases)
{
	size_t kept = 0;

	for (size_t i = 0; i < bases->count; i++)
		if (bases->items[i])
			bases->items[kept++] = bases->items[i];
	bases->count = kept;
	bases->changed = true;
}

void bases_reset(struct bases *bases)
{
	for (size_t i = 0; i < bases->count; i++)
		if (bases->items[i]->from_user)
			base_free(TAKE(bases->items[i]));
	bases_compact(bases);
}

void bases_fade_defaults(struct bases *bases, const struct color *shown, usec_t fade, usec_t now)
{
	CLEAR_WITH(led_list_clear) struct led_list all = { 0 };
	const struct request black_pixels = { .target = "all", .effect = "" };
	struct problem unused;

	for (size_t i = 0; i < bases->count; i++) {
		struct playback *playback = bases->items[i]->playback;

		if (bases->items[i]->from_user || !playback)
			continue;
		playback->config.layer.fade = fade;
		playback_fade_from(playback, shown, now);
	}
	playback_free(TAKE(bases->backdrop));
	(void)target_resolve_present(bases->board, black_pixels.target, &all);
	if (playback_new(bases->board, &black_pixels, USE_PIXELS, &all, &bases->backdrop, &unused) <
	    0)
		return;
	playback_start(bases->backdrop, now, bases->music);
	bases->backdrop->config.layer.fade = fade;
	playback_fade_from(bases->backdrop, shown, now);
}

void bases_clear(struct bases *bases)
{
	playback_free(bases->backdrop);
	for (size_t i = 0; i < bases->count; i++)
		base_free(bases->items[i]);
	free(bases->items);
	free(bases->by_led);
	bases_forget_adjustments(bases);
}

void bases_update(struct bases *bases)
{
	if (!bases->changed)
		return;

	memset(bases->by_led, 0, bases->board->led_count * sizeof(struct base *));
	for (size_t i = 0; i < bases->count; i++) {
		struct base *base = bases->items[i];

		for (size_t led = 0; led < base->leds.count && base->playback && !base->withheld;
		     led++)
			bases->by_led[base->leds.items[led]] = base;
	}
	bases->changed = false;
}

usec_t bases_advance(struct bases *bases, usec_t now)
{
	usec_t next = USEC_NEVER;

	if (bases->backdrop && now >= bases->backdrop->fade.end)
		playback_free(TAKE(bases->backdrop));
	for (size_t i = 0; i < bases->count; i++) {
		struct base *base = bases->items[i];
		struct playback *playback = base->playback;

		if (!playback)
			continue;

		usec_t end = playback->moment.is_over ? 0 : playback_end(playback);
		bool finished = playback->config.effect.repeat > 0 &&
		                (now >= end || playback_is_out_of_beats(playback));

		if (finished != base->finished && base->from_user)
			bases->changes |= ENGINE_CHANGED_SAVED;
		base->finished = playback->moment.is_over = finished;
		if (!finished && base->from_user)
			next = MIN(next, end);
	}
	return next;
}

struct color *bases_draw(const struct bases *bases, usec_t now)
{
	struct color *picture = NEW(struct color, bases->board->led_count);

	if (bases->backdrop)
		playback_paint(bases->backdrop, now, picture);
	for (size_t i = 0; i < bases->count; i++)
		if (bases->items[i]->playback && !bases->items[i]->withheld)
			playback_paint(bases->items[i]->playback, now, picture);
	return picture;
}

static struct base *find_default(struct base *const *bases, size_t count, const char *zone)
{
	for (size_t i = 0; i < count && !bases[i]->from_user; i++)
		if (text_equal(bases[i]->request.target, zone))
			return bases[i];
	return NULL;
}

struct base *bases_find_default(const struct bases *bases, const char *zone)
{
	return find_default(bases->items, bases->count, zone);
}

/* The playback is NULL if the zone's effect cannot be made. */
static struct base *make_default(struct bases *bases, const struct placed_effect *zone,
                                 const struct props *zone_keys, usec_t now)
{
	const struct zone_adjustment *adjustment = bases_find_adjustment(bases, zone->name);
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct base *base = NEW(struct base, 1);
	struct problem unused;

	effect_config_override(&keys, zone_keys);
	if (adjustment)
		effect_config_override(&keys, &adjustment->keys);
	base->zone_keys = props_copy(zone_keys);
	base->request = request_copy(&(struct request){ zone->target, zone->effect, keys });
	if (bind(bases, base, now, &unused) < 0 && adjustment) {
		request_clear(&base->request);
		base->request =
			request_copy(&(struct request){ zone->target, zone->effect, *zone_keys });
		(void)bind(bases, base, now, &unused);
	}
	return base;
}

/* Whether the zone's section says what it said on the board before. */
static bool zone_is_same(const struct board *before, const struct board *board,
                         const struct placed_effect *zone)
{
	const struct name *name = names_find(&before->targets, zone->name);
	const struct placed_effect *was =
		name && name->kind == TARGET_ZONE ? &before->zones[name->index].base : NULL;

	return was && was->effect && text_equal(was->effect, zone->effect) &&
	       props_equal(&was->keys, &zone->keys, NULL) &&
	       board_effect_is_same(before, board, zone->effect);
}

void bases_set_board(struct bases *bases, const struct board *board, usec_t now)
{
	const struct board *before = bases->board;
	CLEANUP(free) struct color *shown_before = bases_draw(bases, now);
	CLEANUP(free) struct color *shown = picture_move_to(board, before, shown_before);
	CLEANUP(free) struct base **old = TAKE(bases->items);
	size_t old_count = bases->count;
	struct problem unused;

	playback_free(TAKE(bases->backdrop));
	free(bases->by_led);
	bases->by_led = NEW(struct base *, board->led_count);
	bases->board = board;
	bases->count = 0;
	bases->changed = true;
	for (size_t i = 0; i < board->zone_count; i++) {
		const struct placed_effect *zone = &board->zones[i].base;

		if (!zone->effect)
			continue;

		const struct base *twin = find_default(old, old_count, zone->name);
		bool same = twin && twin->playback && zone_is_same(before, board, zone);
		struct base *base =
			make_default(bases, zone, same ? &twin->zone_keys : &zone->keys, now);

		bases_append(bases, base);
		if (!base->playback)
			continue;
		/* At the start, the default fade would dip a light that `on-exit` has kept. */
		if (before->led_count > 0)
			bases_default_fade(board, base->playback, &zone->keys, FADE_DEFAULT);
		if (same)
			playback_continue(base->playback, twin->playback);
		else if (base->playback->config.layer.fade > 0)
			playback_fade_from(base->playback, shown, now);
	}
	for (size_t i = 0; i < old_count; i++) {
		struct base *base = old[i];

		if (!base->from_user) {
			base_free(base);
			continue;
		}

		CLEANUP(playback_free) struct playback *previous = base->playback;

		if (bind(bases, base, now, &unused) >= 0 && previous &&
		    board_effect_is_same(before, board, base->request.effect))
			playback_continue(base->playback, previous);
		bases_append(bases, base);
	}
}

int bases_restore(struct bases *bases, const struct request *request, const char *chips, usec_t now,
                  struct problem *problem)
{
	struct base *base = NEW(struct base, 1);

	base->from_user = true;
	base->request = request_copy(request);
	base->chips = xstrdup(chips);
	bases_append(bases, base);
	return bind(bases, base, now, problem);
}
