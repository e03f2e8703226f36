#include "daemon/rules/followers.h"

#include <errno.h>
#include <string.h>

#include "lib/board/sections/bound-keys.h"
#include "lib/board/sections/cue.h"
#include "lib/board/sections/input.h"

static const struct input_value *look_up(const void *values, size_t input)
{
	return &((const struct input_value *)values)[input];
}

static struct actor the_daemon(void)
{
	return (struct actor){ .user = getuid(), .admin = true };
}

static void follower_clear(struct follower *follower)
{
	props_clear(&follower->call_keys);
	props_clear(&follower->shown);
	free(follower->hindrance);
}

void followers_clear(struct followers *followers)
{
	const struct board *board = followers->board;

	if (!board)
		return;
	for (size_t i = 0; i < board_cues(board)->count; i++)
		follower_clear(&followers->cues[i]);
	for (size_t i = 0; i < board->zone_count; i++)
		follower_clear(&followers->zones[i]);
	for (size_t i = 0; i < board_inputs(board)->count; i++)
		free(followers->by_input[i].items);
	free(followers->cues);
	free(followers->zones);
	free(followers->by_input);
	free(followers->stale.items);
}

static struct follower *find_cue(const struct followers *followers, const char *name)
{
	const struct name *found =
		names_find(&document_list(&followers->board->document, "cue")->names, name);

	return found ? &followers->cues[found->index] : NULL;
}

static const struct layer *find_layer(const struct engine *engine, const char *name)
{
	size_t count;
	const struct layer *const *layers = engine_layers(engine, &count);

	while (count-- > 0)
		if (text_equal(layers[count]->name, name))
			return layers[count];
	return NULL;
}

static void mark_stale(struct followers *followers, struct follower *follower)
{
	if (!follower->is_stale)
		*APPEND(followers->stale.items, followers->stale.count) = follower;
	follower->is_stale = true;
}

static void hide_cue(struct followers *followers, struct follower *cue, usec_t now)
{
	struct actor actor = the_daemon();
	struct follower before = *cue;
	struct problem unused;

	/* The engine reports the end, which followers_forget_layer() takes for somebody's Stop. */
	if (cue->shows &&
	    engine_stop(followers->engine, cue->placed->name, &actor, now, &unused) >= 0)
		*cue = before;
	cue->shows = false;
}

static void inherit(struct follower *cue, struct follower *old)
{
	const struct placed_effect *is = cue->placed, *was = old->placed;

	*cue = *old;
	*old = (struct follower){ .placed = was };
	cue->placed = is;
	cue->is_stale = false;
	cue->holds &= is->when != NULL;
	cue->is_timed &= is->when != NULL;
	cue->must_restart =
		!text_equal(is->target, was->target) || !text_equal(is->effect, was->effect);
	cue->is_over &= !cue->must_restart;
}

static void enlist(struct followers *followers, struct follower *follower)
{
	for (size_t i = 0; i < follower->placed->input_count; i++) {
		struct follower_list *list = &followers->by_input[follower->placed->inputs[i]];

		*APPEND(list->items, list->count) = follower;
	}
	if (follower->is_cue || follower->placed->input_count > 0)
		mark_stale(followers, follower);
}

void followers_set_board(struct followers *followers, const struct board *board,
                         const struct input_value *values, usec_t now)
{
	CLEAR_WITH(followers_clear) struct followers old = *followers;
	const struct board_cues *cues = board_cues(board);

	*followers = (struct followers){
		.engine = old.engine,
		.board = board,
		.values = values,
		.cues = NEW(struct follower, cues->count),
		.zones = NEW(struct follower, board->zone_count),
		.by_input = NEW(struct follower_list, board_inputs(board)->count),
	};
	for (size_t i = 0; i < cues->count; i++) {
		struct follower *was = old.board ? find_cue(&old, cues->items[i].name) : NULL;

		followers->cues[i] = (struct follower){ &cues->items[i], .is_cue = true };
		if (was)
			inherit(&followers->cues[i], was);
		enlist(followers, &followers->cues[i]);
	}
	for (size_t i = 0; i < board->zone_count; i++) {
		followers->zones[i].placed = &board->zones[i].base;
		enlist(followers, &followers->zones[i]);
	}
	for (size_t i = 0; old.board && i < board_cues(old.board)->count; i++)
		if (!old.cues[i].is_called)
			hide_cue(&old, &old.cues[i], now);
}

void followers_touch(struct followers *followers, size_t input)
{
	const struct follower_list *list = &followers->by_input[input];

	for (size_t i = 0; i < list->count; i++)
		mark_stale(followers, list->items[i]);
}

void followers_set_holds(struct followers *followers, size_t index, bool holds)
{
	struct follower *cue = &followers->cues[index];

	if (cue->holds == holds)
		return;
	cue->holds = cue->has_begun = holds;
	cue->is_over = false;
	mark_stale(followers, cue);
}

/* Gives its keys with the present values, under those of a call, as props_copy() would. */
static int fill_keys(const struct followers *followers, const struct follower *follower,
                     const struct props *call_keys, struct props *ret, struct problem *problem)
{
	CLEAR_WITH(props_clear) struct props bound = { 0 }, filled = { 0 }, merged = { 0 };
	struct placed_effect placed = *follower->placed;

	/* A key that the call replaces needs no value. */
	for (size_t i = 0; i < placed.bound.count; i++) {
		const char *key = placed.bound.items[i].key;

		if (!props_find(call_keys, key) &&
		    !props_find(call_keys, effect_key_rival(key) ?: key))
			props_set(&bound, &placed.bound.items[i]);
	}
	placed.bound = bound;

	int r = bound_keys_fill(followers->board, &placed, look_up, followers->values, &filled,
	                        problem);

	if (r < 0)
		return r;
	effect_config_override(&merged, &filled);
	effect_config_override(&merged, call_keys);
	*ret = props_copy(&merged);
	return 0;
}

static void note_outcome(struct follower *follower, int result, struct props *keys,
                         const struct problem *problem)
{
	free(follower->hindrance);
	follower->hindrance = result < 0 ? xstrdup(problem->text) : NULL;
	follower->shows = result >= 0;
	props_clear(&follower->shown);
	follower->shown = *keys;
	*keys = (struct props){ 0 };
}

static int start_layer(struct followers *followers, struct follower *cue, const struct props *keys,
                       const struct actor *caller, usec_t now, struct problem *problem)
{
	const struct placed_effect *placed = cue->placed;
	struct request request = { placed->target, placed->effect, *keys };
	struct actor self = the_daemon();
	int r = engine_play(followers->engine, placed->name, NO_CHIP, &request, NULL,
	                    caller ?: &self, now, problem);

	if (r >= 0)
		cue->is_timed = find_layer(followers->engine, placed->name)->expires != USEC_NEVER;
	return r;
}

/* A call that asks for a while, or for as long as its client lives, does not wait for a value. */
static bool call_waits(const struct follower *cue)
{
	return !props_find(&cue->call_keys, "duration") && !props_find(&cue->call_keys, "lease") &&
	       !props_find(&cue->placed->keys, "duration") &&
	       !props_find(&cue->placed->keys, "lease");
}

static void update_cue(struct followers *followers, struct follower *cue, usec_t now)
{
	static const struct props no_keys;
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	bool restarts = cue->must_restart || (cue->has_begun && (cue->is_timed || cue->is_called));
	struct problem problem;

	/* From the moment that it comes true, the condition is in charge. */
	cue->is_called &= !cue->has_begun;
	cue->has_begun = cue->must_restart = false;
	if (!cue->is_called && !(cue->holds && !cue->is_over) && !(cue->shows && cue->is_timed)) {
		hide_cue(followers, cue, now);
		free(TAKE(cue->hindrance));
		return;
	}

	int r = fill_keys(followers, cue, cue->is_called ? &cue->call_keys : &no_keys, &keys,
	                  &problem);

	if (r >= 0 && (!cue->shows || restarts))
		r = start_layer(followers, cue, &keys, cue->is_called ? &cue->caller : NULL, now,
		                &problem);
	else if (r >= 0 && !props_equal(&keys, &cue->shown, NULL))
		r = start_layer(followers, cue, &keys, NULL, now, &problem); /*ADJUST*/
	if (r < 0) {
		hide_cue(followers, cue, now);
		cue->is_called &= call_waits(cue);
	}
	note_outcome(cue, r, &keys, &problem);
}

static void update_zone(struct followers *followers, struct follower *zone, usec_t now UNUSED)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct problem problem;
	int r = fill_keys(followers, zone, &(struct props){ 0 }, &keys, &problem);

	/*ZONE*/
	note_outcome(zone, r, &keys, &problem);
}

void followers_update(struct followers *followers, usec_t now)
{
	for (size_t i = 0; i < followers->stale.count; i++) {
		struct follower *follower = followers->stale.items[i];

		follower->is_stale = false;
		(follower->is_cue ? update_cue : update_zone)(followers, follower, now);
	}
	followers->stale.count = 0;
}

int followers_check(const struct followers *followers, size_t input,
                    const struct input_value *value, struct problem *problem)
{
	const struct follower_list *list = &followers->by_input[input];

	for (size_t i = 0; i < list->count; i++) {
		const struct follower *follower = list->items[i];
		enum effect_use use = follower->is_cue ? USE_LAYER : USE_ZONE;

		if (bound_keys_check(followers->board, follower->placed, use, input, value,
		                     problem) < 0)
			return problem_set(problem, -EINVAL,
			                   "the %s '%s' cannot take this value: %s",
			                   follower->is_cue ? "cue" : "zone",
			                   follower->placed->name, problem->text);
	}
	return 0;
}

int followers_start_cue(struct followers *followers, const char *name, const struct props *keys,
                        const struct actor *actor, usec_t now, struct problem *problem)
{
	CLEAR_WITH(props_clear) struct props filled = { 0 };
	struct follower *cue = find_cue(followers, name);

	if (!cue || (!cue->placed->when && cue->placed->input_count == 0))
		return engine_start_cue(followers->engine, name, keys, actor, now, problem);

	int hindered = fill_keys(followers, cue, keys, &filled, problem), r = 0;

	if (hindered >= 0)
		r = start_layer(followers, cue, &filled, actor, now, problem);
	if (r < 0)
		return r;
	if (hindered < 0 && cue->shows)
		return 0;
	props_clear(&cue->call_keys);
	cue->call_keys = props_copy(keys);
	cue->caller = (struct actor){ .user = actor->user, .admin = actor->admin };
	cue->is_called = hindered >= 0 || call_waits(cue);
	note_outcome(cue, hindered, &filled, problem);
	return 0;
}

void followers_forget_layer(struct followers *followers, const char *name)
{
	struct follower *cue = followers->board ? find_cue(followers, name) : NULL;

	if (!cue)
		return;
	cue->shows = cue->is_called = false;
	cue->is_over = cue->holds;
}

bool follower_is_in_sight(const struct followers *followers, const struct follower *follower)
{
	const struct layer *layer;
	size_t count;

	if (follower->is_cue) {
		layer = follower->shows ? find_layer(followers->engine, follower->placed->name)
		                        : NULL;
		return layer && layer->playback->visible.lit;
	}
	for (const struct base *const *bases = engine_bases(followers->engine, &count);
	     count-- > 0;)
		if (!bases[count]->from_user && bases[count]->playback &&
		    text_equal(bases[count]->request.target, follower->placed->name))
			return bases[count]->playback->visible.lit;
	return false;
}
