/*
 * A hidden base may show again after a reload, if the zone that hides it shrinks. So a reload never
 * forgets a base, and a call forgets only those that stay hidden whatever the zones are.
 */
#include "lib/engine/stack/set-bases.h"

#include <errno.h>
#include <string.h>

/* Past this many, a call forgets the oldest hidden bases, since each slows every plan. */
#define MAX_HIDDEN_BASES 1024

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
static void put(struct bases *bases, struct base *base, const enum fate *fates,
                struct bases *dropped)
{
	size_t place = place_for(bases, base);

	for (size_t i = 0; i < bases->count; i++)
		if (fates[i] == FATE_FORGOTTEN)
			bases_append(dropped, TAKE(bases->items[i]));
	if (place < bases->count)
		bases->items[place] = base;
	else
		bases_append(bases, base);
	bases_compact(bases);
}

static struct base *make_users(const struct bases *bases, const struct base_call *call)
{
	const struct led_list *leds = &call->playback->leds;
	struct base *base = NEW(struct base, 1);

	*base = (struct base){
		.request = request_copy(&call->request),
		.from_user = true,
		.leds = { xmemdup(leds->items, leds->count * sizeof(*leds->items)), leds->count },
		.naming = target_naming(bases->board, call->request.target),
		.playback = call->playback,
	};
	props_remove(&base->request.keys, "fade");
	base_note_chips(base, bases->board);
	return base;
}

/* Builds the new list in a draft, which frees no base, so that a refusal leaves all as it was. */
int bases_set(struct bases *bases, const struct base_call *calls, size_t count, bool afresh,
              usec_t now, struct problem *problem)
{
	struct bases draft = { .board = bases->board }, dropped = { 0 };
	CLEANUP(free) struct base **added = NEW(struct base *, count);
	CLEANUP(free) struct color *shown = NULL;
	int r = 0;

	for (size_t i = 0; i < bases->count; i++)
		bases_append(afresh && bases->items[i]->from_user ? &dropped : &draft,
		             bases->items[i]);
	for (size_t i = 0; i < count; i++) {
		struct playback *playback = calls[i].playback;

		added[i] = make_users(bases, &calls[i]);
		playback_start(playback, now, bases->music);
		if (playback->config.layer.fade > 0) {
			shown = shown ?: bases_draw(bases, now);
			playback_fade_from(playback, shown, now);
		}

		CLEANUP(free) enum fate *fates = decide_fates(&draft, added[i]);

		r = r < 0 ? r : make_room(&draft, added[i], fates, problem);
		if (r >= 0)
			put(&draft, added[i], fates, &dropped);
	}

	struct base **unwanted = r < 0 ? added : dropped.items;

	for (size_t i = 0; i < (r < 0 ? count : dropped.count); i++)
		base_free(unwanted[i]);
	free(dropped.items);
	free(r < 0 ? draft.items : bases->items);
	if (r < 0)
		return r;
	bases->items = draft.items;
	bases->count = draft.count;
	bases->changed = true;
	return 0;
}
