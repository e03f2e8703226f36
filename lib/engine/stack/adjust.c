#include "lib/engine/stack/adjust.h"

#include <errno.h>

#include "lib/engine/render/phase.h"

/* A base's new keys and playback, checked and not yet in force. */
struct draft {
	struct base *base;
	struct props keys; /* borrowed strings */
	struct playback *playback;
};

struct drafts {
	struct draft *items;
	size_t count;
};

static void draft_clear(struct draft *draft)
{
	props_clear(&draft->keys);
	playback_free(draft->playback);
}

static void drafts_clear(struct drafts *drafts)
{
	for (size_t i = 0; i < drafts->count; i++)
		draft_clear(&drafts->items[i]);
	free(drafts->items);
}

/* Makes the playback for `keys` with `more` over them. Keys that it has no use for are skipped. */
static int draft_make(const struct bases *bases, struct draft *draft, const struct props *keys,
                      const struct props *more, struct problem *problem)
{
	const struct base *base = draft->base;

	effect_config_override(&draft->keys, keys);
	effect_config_override(&draft->keys, more);

	struct request request = { base->request.target, base->request.effect, draft->keys };
	int r = playback_rebuild(bases->board, &request, USE_BASE, &base->leds, &draft->playback,
	                         problem);

	if (r < 0)
		return r;
	bases_default_fade(bases->board, draft->playback, &draft->keys, FADE_DEFAULT);
	return bases->check_demands(bases->board, draft->playback, problem);
}

static bool uses(const struct draft *draft, const char *key)
{
	return !effect_config_ignores(&draft->playback->config, key);
}

static void draft_apply(struct bases *bases, struct draft *draft, usec_t now)
{
	struct base *base = draft->base;
	CLEANUP(playback_free) struct playback *previous = base->playback;
	CLEAR_WITH(props_clear) struct props used = { 0 };

	/* A key that has lost its use goes, so that the request could be made again as it is. */
	for (size_t i = 0; i < draft->keys.count; i++)
		if (uses(draft, draft->keys.items[i].key))
			props_set(&used, &draft->keys.items[i]);

	struct props keys = props_copy(&used);

	props_clear(&base->request.keys);
	base->request.keys = keys;
	base->playback = TAKE(draft->playback);
	if (previous)
		phase_carry_on(base->playback, previous, now);
	else
		playback_start(base->playback, now, bases->music);
	/* What the old keys would have shown was never seen, so there is nothing to fade from. */
	if (previous && !previous->visible.lit)
		playback_cut_fades(base->playback);
	bases->changed = true;
}

/* Some base must have a use for each key. If none has, the first one says why not. */
static int check_use(const struct bases *bases, const struct drafts *drafts, const char *key,
                     struct problem *problem)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	const struct draft *first = drafts->items;

	for (size_t i = 0; i < drafts->count; i++)
		if (uses(&drafts->items[i], key))
			return 0;
	return board_make_config(bases->board, first->base->request.effect, &first->keys, USE_BASE,
	                         &config, problem);
}

static int check_size(const struct bases *bases, const struct drafts *drafts,
                      struct problem *problem)
{
	size_t before = 0, after = 0, all = 0;

	for (size_t i = 0; i < drafts->count; i++) {
		before += props_size(&drafts->items[i].base->request.keys);
		after += props_size(&drafts->items[i].keys);
	}
	for (size_t i = 0; i < bases->count && after > before; i++)
		all += props_size(&bases->items[i]->request.keys);
	if (after > before && all + after - before > MAX_BASE_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the bases together would pass the limit of %d MiB of keys",
		                   MAX_BASE_BYTES >> 20);
	return 0;
}

static void add_adjustment(struct bases *bases, const char *zone, const struct props *keys)
{
	struct zone_adjustment *adjustment = bases_find_adjustment(bases, zone);
	CLEAR_WITH(props_clear) struct props merged = { 0 };

	if (!adjustment) {
		adjustment = APPEND(bases->adjustments, bases->adjustment_count);
		adjustment->zone = xstrdup(zone);
	}

	CLEAR_WITH(props_clear) struct props old = adjustment->keys;

	effect_config_override(&merged, &old);
	effect_config_override(&merged, keys);
	adjustment->keys = props_copy(&merged);
}

/* Keeps only the keys that last: those that the base uses, without the call's `fade`. */
static void apply_adjustment(struct bases *bases, struct draft *draft, const struct props *keys,
                             usec_t now)
{
	CLEAR_WITH(props_clear) struct props lasting = { 0 };

	for (size_t i = 0; i < keys->count; i++)
		if (is_effect_key(keys->items[i].key) && uses(draft, keys->items[i].key))
			props_set(&lasting, &keys->items[i]);
	if (lasting.count == 0)
		return;
	if (!draft->base->from_user)
		add_adjustment(bases, draft->base->request.target, &lasting);
	props_clear(&draft->keys);
	effect_config_override(&draft->keys, &draft->base->request.keys);
	effect_config_override(&draft->keys, &lasting);
	draft_apply(bases, draft, now);
}

static void find_bases(struct bases *bases, const struct led_list *leds, struct drafts *drafts)
{
	CLEANUP(free) bool *wanted = NEW(bool, bases->board->led_count);

	bases_update(bases);
	for (size_t i = 0; i < leds->count; i++)
		wanted[leds->items[i]] = true;
	for (size_t i = 0; i < bases->count; i++) {
		struct base *base = bases->items[i];
		bool shows = false;

		for (size_t j = 0; j < base->leds.count && !shows; j++)
			shows = wanted[base->leds.items[j]] &&
			        bases->by_led[base->leds.items[j]] == base;
		if (shows)
			APPEND(drafts->items, drafts->count)->base = base;
	}
}

int adjust_bases(struct bases *bases, const struct led_list *leds, const struct props *keys,
                 usec_t now, struct problem *problem)
{
	CLEAR_WITH(drafts_clear) struct drafts drafts = { 0 };
	int r = 0;

	if (props_find(keys, "type"))
		return problem_set(problem, -EINVAL,
		                   "a running effect cannot change its 'type'; set a new effect");
	find_bases(bases, leds, &drafts);
	if (drafts.count == 0)
		return problem_set(
			problem, -EINVAL,
			"these LEDs have no base to adjust; set a colour or an effect first");
	for (size_t i = 0; i < drafts.count && r >= 0; i++)
		r = draft_make(bases, &drafts.items[i], &drafts.items[i].base->request.keys, keys,
		               problem);
	for (size_t i = 0; i < keys->count && r >= 0; i++)
		r = check_use(bases, &drafts, keys->items[i].key, problem);
	if (r >= 0)
		r = check_size(bases, &drafts, problem);
	for (size_t i = 0; i < drafts.count && r >= 0; i++)
		apply_adjustment(bases, &drafts.items[i], keys, now);
	return r;
}

/* Runs a zone's default on `keys`, with its adjustment if that fits them. */
static int remake_default(struct bases *bases, struct base *base, const struct props *keys,
                          usec_t now, struct problem *problem)
{
	const struct zone_adjustment *adjustment =
		bases_find_adjustment(bases, base->request.target);
	CLEAR_WITH(draft_clear) struct draft adjusted = { .base = base }, plain = { .base = base };

	if (adjustment && draft_make(bases, &adjusted, keys, &adjustment->keys, problem) >= 0) {
		draft_apply(bases, &adjusted, now);
		return 0;
	}

	int r = draft_make(bases, &plain, keys, &(struct props){ 0 }, problem);

	if (r >= 0)
		draft_apply(bases, &plain, now);
	return r;
}

int adjust_zone_keys(struct bases *bases, const char *zone, const struct props *keys, usec_t now,
                     struct problem *problem)
{
	struct base *base = bases_find_default(bases, zone);

	if (!base)
		return 0;
	if (keys && !props_equal(keys, &base->zone_keys, NULL)) {
		int r = remake_default(bases, base, keys, now, problem);

		if (r < 0)
			return r;
		props_clear(&base->zone_keys);
		base->zone_keys = props_copy(keys);
	}
	bases->changed |= base->withheld != !keys;
	base->withheld = !keys;
	return 0;
}

void adjust_restore(struct bases *bases, const char *zone, const struct props *keys, usec_t now)
{
	struct base *base = bases_find_default(bases, zone);
	struct problem unused;

	add_adjustment(bases, zone, keys);
	if (base && remake_default(bases, base, &base->zone_keys, now, &unused) >= 0)
		playback_cut_fades(base->playback);
}

void adjust_reset(struct bases *bases, usec_t now)
{
	struct problem unused;

	bases_forget_adjustments(bases);
	for (size_t i = 0; i < bases->count && !bases->items[i]->from_user; i++) {
		struct base *base = bases->items[i];

		if (!props_equal(&base->request.keys, &base->zone_keys, NULL))
			(void)remake_default(bases, base, &base->zone_keys, now, &unused);
	}
}
