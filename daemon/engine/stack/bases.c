/*
 * A hidden base may show again after a reload, if the zone that hides it shrinks. So a reload never
 * forgets a base, and a call forgets only those that stay hidden whatever the zones are.
 */
#include "daemon/engine/stack/bases.h"

#include <errno.h>
#include <string.h>

#include "daemon/engine/render/compose.h"
#include "lib/board/sections/effect.h"

/* The most bytes of text in all the bases that users have set. */
#define MAX_BASE_BYTES (2 << 20)
/* Past this many, a call forgets the oldest hidden bases, since each slows every plan. */
#define MAX_HIDDEN_BASES 1024

static void base_free(struct base *base)
{
	request_clear(&base->request);
	led_list_clear(&base->leds);
	playback_free(base->playback);
	free(base->chips);
	free(base);
}

DEFINE_CLEANUP(struct base *, base_free)

/* Sets base->chips to the chips that the base covers, plus listed ones that this board lacks. */
static void note_chips(struct base *base, const struct board *board)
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
	note_chips(base, bases->board);

	int r = playback_rebuild(bases->board, &base->request, USE_BASE, &base->leds,
	                         &base->playback, problem);

	if (r >= 0)
		playback_start(base->playback, now, bases->levels);
	return r;
}

static void add(struct bases *bases, struct base *base)
{
	*APPEND(bases->items, bases->count) = base;
	bases->changed = true;
}

/* Closes the gaps that freed bases have left. */
static void compact(struct bases *bases)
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
	compact(bases);
}

void bases_clear(struct bases *bases)
{
	for (size_t i = 0; i < bases->count; i++)
		base_free(bases->items[i]);
	free(bases->items);
	free(bases->by_led);
}

void bases_update(struct bases *bases)
{
	if (!bases->changed)
		return;

	memset(bases->by_led, 0, bases->board->led_count * sizeof(struct base *));
	for (size_t i = 0; i < bases->count; i++) {
		struct base *base = bases->items[i];

		for (size_t led = 0; led < base->leds.count && base->playback; led++)
			bases->by_led[base->leds.items[led]] = base;
	}
	bases->changed = false;
}

/* What the bases show now on each of the board's LEDs, whether or not layers cover them. */
static struct color *draw_bases(const struct bases *bases, usec_t now)
{
	struct color *picture = NEW(struct color, bases->board->led_count);

	for (size_t i = 0; i < bases->count; i++)
		if (bases->items[i]->playback)
			playback_paint(bases->items[i]->playback, now, picture);
	return picture;
}

static const struct base *find_default(struct base *const *bases, size_t count, const char *zone)
{
	for (size_t i = 0; i < count && !bases[i]->from_user; i++)
		if (text_equal(bases[i]->request.target, zone))
			return bases[i];
	return NULL;
}

void bases_set_board(struct bases *bases, const struct board *board, usec_t now)
{
	const struct board *before = bases->board;
	CLEANUP(free) struct color *shown_before = draw_bases(bases, now);
	CLEANUP(free) struct color *shown = picture_move_to(board, before, shown_before);
	CLEANUP(free) struct base **old = TAKE(bases->items);
	size_t old_count = bases->count;
	struct problem unused;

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
		struct base *base = NEW(struct base, 1);

		base->request =
			request_copy(&(struct request){ zone->target, zone->effect, zone->keys });
		if (bind(bases, base, now, &unused) >= 0 && twin && twin->playback &&
		    text_equal(twin->request.effect, zone->effect) &&
		    props_equal(&twin->request.keys, &zone->keys, NULL) &&
		    board_effect_is_same(before, board, zone->effect))
			playback_continue(base->playback, twin->playback);
		else if (base->playback && base->playback->config.layer.fade > 0)
			playback_fade_from(base->playback, shown, now);
		add(bases, base);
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
		add(bases, base);
	}
}

static size_t text_size(const struct base *base)
{
	return strlen(base->request.target) + strlen(base->request.effect) + strlen(base->chips) +
	       props_size(&base->request.keys);
}

static bool replaces(const struct base *base, const struct base *older)
{
	return older->from_user && text_equal(older->request.target, base->request.target);
}

/* What becomes of an older base when a call sets a new one. */
enum fate {
	FATE_KEPT,
	FATE_HIDDEN, /* kept while there is room */
	FATE_FORGOTTEN,
};

static bool has_only(const struct base *base, const bool *leds)
{
	for (size_t i = 0; i < base->leds.count; i++)
		if (!leds[base->leds.items[i]])
			return false;
	return true;
}

static bool has_any(const struct base *base, const bool *leds)
{
	for (size_t i = 0; i < base->leds.count; i++)
		if (leds[base->leds.items[i]])
			return true;
	return false;
}

static void mark(const struct base *base, bool *leds)
{
	for (size_t i = 0; i < base->leds.count; i++)
		leds[base->leds.items[i]] = true;
}

/* Gives a fate for each of the older bases. The caller frees them. */
static enum fate *decide_fates(const struct bases *bases, const struct base *base)
{
	size_t led_count = bases->board->led_count;
	/* By LED: under the new base, under any later one, under a later one that names no zone. */
	CLEANUP(free) bool *own = NEW(bool, led_count);
	CLEANUP(free) bool *covered = NEW(bool, led_count);
	CLEANUP(free) bool *covered_for_good = NEW(bool, led_count);
	enum fate *fates = NEW(enum fate, bases->count);
	const struct base *later = base;

	mark(base, own);
	for (size_t i = bases->count; i-- > 0 && bases->items[i]->from_user;) {
		const struct base *older = bases->items[i];

		mark(later, covered);
		if (later->naming != NAMES_ZONES)
			mark(later, covered_for_good);
		later = older;

		bool hidden = !older->partly_absent && has_only(older, covered);
		bool hidden_for_good =
			hidden && (base->naming == NAMES_ALL ||
		                   (older->naming == NAMES_LEDS && has_any(older, own) &&
		                    has_only(older, covered_for_good)));

		if (replaces(base, older) || hidden_for_good)
			fates[i] = FATE_FORGOTTEN;
		else
			fates[i] = hidden ? FATE_HIDDEN : FATE_KEPT;
	}
	return fates;
}

/* Gives up the oldest hidden bases as far as the limits demand. */
static int make_room(const struct bases *bases, const struct base *base, enum fate *fates,
                     struct problem *problem)
{
	size_t leds = base->leds.count, bytes = text_size(base), hidden = 0;

	for (size_t i = 0; i < bases->count; i++) {
		if (bases->items[i]->from_user && fates[i] == FATE_KEPT) {
			leds += bases->items[i]->leds.count;
			bytes += text_size(bases->items[i]);
		}
	}
	if (leds > STACK_MAX_LEDS || bytes > MAX_BASE_BYTES)
		return problem_set(
			problem, -E2BIG,
			"the bases together would pass the limit of %d LEDs or %d MiB of keys; set one base over all, or reset",
			STACK_MAX_LEDS, MAX_BASE_BYTES >> 20);
	for (size_t i = bases->count; i-- > 0;) {
		if (fates[i] != FATE_HIDDEN)
			continue;
		leds += bases->items[i]->leds.count;
		bytes += text_size(bases->items[i]);
		if (++hidden > MAX_HIDDEN_BASES || leds > STACK_MAX_LEDS || bytes > MAX_BASE_BYTES)
			fates[i] = FATE_FORGOTTEN;
	}
	return 0;
}

/* The index of the base that this one replaces, unless a later one shares an LED; else the end. */
static size_t place_for(const struct bases *bases, const struct base *base)
{
	CLEANUP(free) bool *own = NEW(bool, bases->board->led_count);

	mark(base, own);
	for (size_t i = bases->count; i-- > 0;) {
		if (replaces(base, bases->items[i]))
			return i;
		if (bases->items[i]->partly_absent || has_any(bases->items[i], own))
			break;
	}
	return bases->count;
}

/* A base keeps its place where it can, so that setting it again leaves the saved state the same. */
static void put(struct bases *bases, struct base *base, const enum fate *fates)
{
	size_t place = place_for(bases, base);

	for (size_t i = 0; i < bases->count; i++)
		if (fates[i] == FATE_FORGOTTEN)
			base_free(TAKE(bases->items[i]));
	if (place < bases->count)
		bases->items[place] = base;
	else
		add(bases, base);
	compact(bases);
}

int bases_set(struct bases *bases, const struct request *request, struct playback *playback,
              usec_t now, struct problem *problem)
{
	CLEANUP(base_free) struct base *base = NEW(struct base, 1);
	const struct led_list *leds = &playback->leds;

	*base = (struct base){
		.request = request_copy(request),
		.from_user = true,
		.leds = { xmemdup(leds->items, leds->count * sizeof(*leds->items)), leds->count },
		.naming = target_naming(bases->board, request->target),
		.playback = playback,
	};
	props_remove(&base->request.keys, "fade");
	note_chips(base, bases->board);

	CLEANUP(free) enum fate *fates = decide_fates(bases, base);
	int r = make_room(bases, base, fates, problem);

	if (r < 0)
		return r;
	playback_start(playback, now, bases->levels);
	if (playback->config.layer.fade > 0) {
		CLEANUP(free) struct color *shown = draw_bases(bases, now);

		playback_fade_from(playback, shown, now);
	}
	put(bases, TAKE(base), fates);
	return 0;
}

int bases_restore(struct bases *bases, const struct request *request, const char *chips, usec_t now,
                  struct problem *problem)
{
	struct base *base = NEW(struct base, 1);

	base->from_user = true;
	base->request = request_copy(request);
	base->chips = xstrdup(chips);
	add(bases, base);
	return bind(bases, base, now, problem);
}
