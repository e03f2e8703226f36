/*
 * Bases are a list of requests, each laid over those before it: first the zones' defaults, then
 * what users have set. Being text, the list can be saved, and replayed on another board.
 *
 * A base that is hidden on this board may show on the next, if the zone that hides it shrinks. So
 * only a call forgets a base, and only one that would be hidden whatever the zones are.
 */
#include <errno.h>
#include <string.h>

#include "daemon/engine/internal.h"

/* The text of all the bases that users have set. */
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

/* Lists the chips that it covers now, and keeps those of before that are absent. */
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

/* Makes a base's LEDs and show from its text, as far as this board allows. */
static int bind(struct engine *engine, struct base *base, usec_t now, struct problem *problem)
{
	led_list_clear(&base->leds);
	base->playback = NULL;
	base->partly_absent =
		!target_resolve_present(engine->board, base->request.target, &base->leds);
	base->naming = target_naming(engine->board, base->request.target);
	note_chips(base, engine->board);

	int r = playback_rebuild(engine->board, &base->request, USE_BASE, &base->leds, &base->playback,
	                     problem);

	if (r >= 0)
		playback_start(base->playback, now, &engine->levels);
	return r;
}

static void add(struct engine *engine, struct base *base)
{
	*APPEND(engine->bases, engine->base_count) = base;
	engine->bases_changed = true;
	engine_touch(engine, ENGINE_CHANGED_BASES);
}

/* Closes the gaps that freed bases have left. */
static void compact(struct engine *engine)
{
	size_t kept = 0;

	for (size_t i = 0; i < engine->base_count; i++)
		if (engine->bases[i])
			engine->bases[kept++] = engine->bases[i];
	engine->base_count = kept;
	engine->bases_changed = true;
	engine_touch(engine, ENGINE_CHANGED_BASES);
}

void bases_drop(struct engine *engine, bool defaults_too)
{
	for (size_t i = 0; i < engine->base_count; i++)
		if (defaults_too || engine->bases[i]->from_user)
			base_free(TAKE(engine->bases[i]));
	compact(engine);
}

void bases_settle(struct engine *engine)
{
	if (!engine->bases_changed)
		return;

	memset(engine->base_of, 0, engine->board->led_count * sizeof(struct base *));
	for (size_t i = 0; i < engine->base_count; i++) {
		struct base *base = engine->bases[i];

		for (size_t led = 0; led < base->leds.count && base->playback; led++)
			engine->base_of[base->leds.items[led]] = base;
	}
	engine->bases_changed = false;
}

/* What the bases show now on each of a board's LEDs, whether or not layers cover them. */
static struct color *draw_bases(const struct engine *engine, const struct board *board, usec_t now)
{
	struct color *colors = NEW(struct color, board->led_count);

	for (size_t i = 0; i < engine->base_count; i++) {
		struct playback *playback = engine->bases[i]->playback;

		if (!playback)
			continue;
		(void)playback_render(playback, now);
		for (size_t led = 0; led < playback->leds.count; led++)
			colors[playback->leds.items[led]] = playback_pixel(playback, led, now);
	}
	return colors;
}

static const struct base *find_default(struct base *const *bases, size_t count, const char *zone)
{
	for (size_t i = 0; i < count && !bases[i]->from_user; i++)
		if (text_equal(bases[i]->request.target, zone))
			return bases[i];
	return NULL;
}

void bases_move_to(struct engine *engine, const struct board *before, usec_t now)
{
	const struct board *board = engine->board;
	CLEANUP(free) struct color *shown_before = draw_bases(engine, before, now);
	CLEANUP(free) struct color *shown = colors_move_to(board, before, shown_before);
	CLEANUP(free) struct base **old = TAKE(engine->bases);
	size_t old_count = engine->base_count;
	struct problem unused;

	engine->base_count = 0;
	engine->bases_changed = true;
	for (size_t i = 0; i < board->zone_count; i++) {
		const struct placed_effect *zone = &board->zones[i].base;

		if (!zone->effect)
			continue;

		const struct base *twin = find_default(old, old_count, zone->name);
		struct base *base = NEW(struct base, 1);

		base->request =
			request_copy(&(struct request){ zone->target, zone->effect, zone->keys });
		if (bind(engine, base, now, &unused) >= 0 && twin && twin->playback &&
		    text_equal(twin->request.effect, zone->effect) &&
		    props_equal(&twin->request.keys, &zone->keys, NULL) &&
		    effect_is_unchanged(before, board, zone->effect))
			playback_continue(base->playback, twin->playback);
		else if (base->playback && base->playback->config.layer.fade > 0)
			playback_fade_from(base->playback, shown, now);
		add(engine, base);
	}
	for (size_t i = 0; i < old_count; i++) {
		struct base *base = old[i];

		if (!base->from_user) {
			base_free(base);
			continue;
		}

		CLEANUP(playback_free) struct playback *previous = base->playback;

		if (bind(engine, base, now, &unused) >= 0 && previous &&
		    effect_is_unchanged(before, board, base->request.effect))
			playback_continue(base->playback, previous);
		add(engine, base);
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

/* Gives a fate for each of the engine's bases. The caller frees them. */
static enum fate *judge(const struct engine *engine, const struct base *base)
{
	size_t led_count = engine->board->led_count;
	/* The LEDs of the new base, of all later ones, and of those that name no zone. */
	CLEANUP(free) bool *own = NEW(bool, led_count);
	CLEANUP(free) bool *covered = NEW(bool, led_count);
	CLEANUP(free) bool *covered_for_good = NEW(bool, led_count);
	enum fate *fates = NEW(enum fate, engine->base_count);
	const struct base *later = base;

	mark(base, own);
	for (size_t i = engine->base_count; i-- > 0 && engine->bases[i]->from_user;) {
		const struct base *older = engine->bases[i];

		mark(later, covered);
		if (later->naming != NAMES_ZONES)
			mark(later, covered_for_good);
		later = older;
		if (replaces(base, older))
			fates[i] = FATE_FORGOTTEN;
		else if (older->partly_absent || !has_only(older, covered))
			fates[i] = FATE_KEPT;
		else if (base->naming == NAMES_ALL ||
		         (older->naming == NAMES_LEDS && has_any(older, own) &&
		          has_only(older, covered_for_good)))
			fates[i] = FATE_FORGOTTEN;
		else
			fates[i] = FATE_HIDDEN;
	}
	return fates;
}

/* Gives up the oldest hidden bases as far as the limits demand. */
static int make_room(const struct engine *engine, const struct base *base, enum fate *fates,
                     struct problem *problem)
{
	size_t leds = base->leds.count, bytes = text_size(base), hidden = 0;

	for (size_t i = 0; i < engine->base_count; i++) {
		if (engine->bases[i]->from_user && fates[i] == FATE_KEPT) {
			leds += engine->bases[i]->leds.count;
			bytes += text_size(engine->bases[i]);
		}
	}
	if (leds > ENGINE_MAX_COVERED_LEDS || bytes > MAX_BASE_BYTES)
		return problem_set(
			problem, -E2BIG,
			"the bases together would pass the limit of %d LEDs or %d MiB of keys; set one base over all, or reset",
			ENGINE_MAX_COVERED_LEDS, MAX_BASE_BYTES >> 20);
	for (size_t i = engine->base_count; i-- > 0;) {
		if (fates[i] != FATE_HIDDEN)
			continue;
		leds += engine->bases[i]->leds.count;
		bytes += text_size(engine->bases[i]);
		if (++hidden > MAX_HIDDEN_BASES || leds > ENGINE_MAX_COVERED_LEDS ||
		    bytes > MAX_BASE_BYTES)
			fates[i] = FATE_FORGOTTEN;
	}
	return 0;
}

/* The place of the base that this one replaces, if no later one shares an LED; else the end. */
static size_t place_for(const struct engine *engine, const struct base *base)
{
	CLEANUP(free) bool *own = NEW(bool, engine->board->led_count);

	mark(base, own);
	for (size_t i = engine->base_count; i-- > 0;) {
		if (replaces(base, engine->bases[i]))
			return i;
		if (engine->bases[i]->partly_absent || has_any(engine->bases[i], own))
			break;
	}
	return engine->base_count;
}

/* A base keeps its place where it can, so that setting it again leaves the saved state the same. */
static void put(struct engine *engine, struct base *base, const enum fate *fates)
{
	size_t place = place_for(engine, base);

	for (size_t i = 0; i < engine->base_count; i++)
		if (fates[i] == FATE_FORGOTTEN)
			base_free(TAKE(engine->bases[i]));
	if (place < engine->base_count)
		engine->bases[place] = base;
	else
		add(engine, base);
	compact(engine);
}

int engine_set_base(struct engine *engine, size_t chip, const struct request *request, usec_t now,
                    struct problem *problem)
{
	CLEANUP(base_free) struct base *base = NEW(struct base, 1);
	CLEANUP(free) char *target = NULL;
	int r = engine_resolve(engine, chip, request->target, &base->leds, &target, problem);

	if (r >= 0)
		r = playback_new(engine->board, request, USE_BASE, &base->leds, &base->playback, problem);
	if (r >= 0)
		r = neighbours_check_required(engine, base->playback, problem);
	if (r < 0)
		return r;

	base->from_user = true;
	base->request = request_copy(&(struct request){
		target, board_find_effect(engine->board, request->effect, problem)->name,
		request->keys });
	props_remove(&base->request.keys, "fade");
	note_chips(base, engine->board);
	base->naming = target_naming(engine->board, target);

	CLEANUP(free) enum fate *fates = judge(engine, base);

	r = make_room(engine, base, fates, problem);
	if (r < 0)
		return r;

	playback_start(base->playback, now, &engine->levels);
	if (base->playback->config.layer.fade > 0) {
		CLEANUP(free) struct color *shown = draw_bases(engine, engine->board, now);

		playback_fade_from(base->playback, shown, now);
	}
	put(engine, TAKE(base), fates);
	engine_touch(engine, ENGINE_CHANGED_SAVED);
	return 0;
}

int engine_restore_base(struct engine *engine, const struct request *request, const char *chips,
                        usec_t now, struct problem *problem)
{
	struct base *base = NEW(struct base, 1);

	base->from_user = true;
	base->request = request_copy(request);
	base->chips = xstrdup(chips);
	add(engine, base);
	return bind(engine, base, now, problem);
}

const struct base *const *engine_bases(const struct engine *engine, size_t *count)
{
	*count = engine->base_count;
	return (const struct base *const *)engine->bases;
}

const struct base *engine_base_of(const struct engine *engine, size_t led)
{
	return engine->base_of[led];
}
