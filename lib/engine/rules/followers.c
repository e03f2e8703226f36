#include "lib/engine/rules/followers.h"

#include <errno.h>

#include "lib/board/sections/bound-keys.h"
#include "lib/board/sections/cue.h"
#include "lib/board/sections/input.h"
#include "lib/util/log.h"

void followers_clear(struct followers *followers)
{
	const struct board *board = followers->board;

	if (!board)
		return;
	for (size_t i = 0; i < board_cues(board)->count; i++)
		free(followers->cues[i].hindrance);
	for (size_t i = 0; i < board->zone_count; i++)
		free(followers->zones[i].hindrance);
	for (size_t i = 0; i < board_inputs(board)->count; i++)
		free(followers->by_input[i].items);
	free(followers->cues);
	free(followers->zones);
	free(followers->by_input);
	free(followers->stale.items);
}

/* NULL if the cue has no layer, or only one that is ending. */
static const struct layer *find_layer(const struct engine *engine, const char *cue)
{
	const struct layer *layer = engine_find_layer(engine, cue);

	return layer && layer->from_cue && !layer->ending ? layer : NULL;
}

/* Sets one of the follower's two `must_` fields. */
static void schedule(struct followers *followers, struct follower *follower, bool *task)
{
	if (!follower->must_fill && !follower->must_switch)
		*APPEND(followers->stale.items, followers->stale.count) = follower;
	*task = true;
}

static void enlist(struct followers *followers, struct follower *follower)
{
	const struct placed_effect *placed = follower->placed;

	for (size_t i = 0; i < placed->input_count; i++) {
		struct follower_list *list = &followers->by_input[placed->inputs[i]];

		*APPEND(list->items, list->count) = follower;
	}
	if (placed->input_count > 0 || placed->when)
		schedule(followers, follower, &follower->must_fill);
}

/* Carries over a cue whose condition held on the old board, or ends it if it has none now. */
static void inherit(struct followers *followers, const struct placed_effect *was, usec_t now)
{
	size_t index = board_cue_index(followers->board, was->name);
	struct follower *cue = index != NO_CUE ? &followers->cues[index] : NULL;
	const struct layer *layer = find_layer(followers->engine, was->name);
	struct problem problem;

	if (cue && cue->placed->when) {
		cue->holds = true;
		if (!text_equal(cue->placed->target, was->target) ||
		    !text_equal(cue->placed->effect, was->effect))
			schedule(followers, cue, &cue->must_switch);
	} else if (layer && layer->automatic &&
	           engine_stop(followers->engine, was->name, &(struct actor){ .admin = true }, now,
	                       &problem) < 0) {
		log_warning("cannot stop the cue '%s': %s", was->name, problem.text);
	}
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
	for (size_t i = 0; i < board->zone_count; i++) {
		followers->zones[i] =
			(struct follower){ &board->zones[i].base, USE_ZONE, .index = i };
		enlist(followers, &followers->zones[i]);
	}
	for (size_t i = 0; i < cues->count; i++) {
		followers->cues[i] = (struct follower){ &cues->items[i], USE_LAYER, .index = i };
		enlist(followers, &followers->cues[i]);
	}
	for (size_t i = 0; old.board && i < board_cues(old.board)->count; i++)
		if (old.cues[i].holds)
			inherit(followers, old.cues[i].placed, now);
}

void followers_touch(struct followers *followers, size_t input)
{
	const struct follower_list *list = &followers->by_input[input];

	for (size_t i = 0; i < list->count; i++)
		schedule(followers, list->items[i], &list->items[i]->must_fill);
}

void followers_set_holds(struct followers *followers, size_t cue, bool holds)
{
	struct follower *follower = &followers->cues[cue];

	if (follower->holds != holds)
		schedule(followers, follower, &follower->must_switch);
	follower->holds = holds;
}

static const struct input_value *look_up(const void *values, size_t input)
{
	return &((const struct input_value *)values)[input];
}

/* A source may give a value that a key cannot take. That hides it, as an unknown value does. */
static void fill(struct followers *followers, struct follower *follower, usec_t now)
{
	__auto_type engine_fill = follower->use == USE_ZONE ? engine_fill_zone : engine_fill_cue;
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct engine *engine = followers->engine;
	struct problem problem;
	int r = bound_keys_fill(followers->board, follower->placed, look_up, followers->values,
	                        &keys, &problem);

	if (r >= 0 && follower->placed->input_count > 0)
		r = engine_check_keys(engine, follower->placed, &keys, follower->use, &problem);
	if (r >= 0)
		r = engine_fill(engine, follower->index, &keys, now, &problem);
	free(follower->hindrance);
	follower->hindrance = r < 0 ? xstrdup(problem.text) : NULL;
	if (r < 0 && engine_fill(engine, follower->index, NULL, now, &problem) < 0)
		log_warning("cannot hide '%s': %s", follower->placed->name, problem.text);
}

/* A cue with a `duration` runs its time, even if its condition ends before. */
static void switch_cue(struct followers *followers, struct follower *cue, usec_t now)
{
	static struct log_limit limit;
	struct problem problem;

	if (!cue->holds) {
		const struct layer *layer = find_layer(followers->engine, cue->placed->name);

		if (layer && layer->expires == USEC_NEVER)
			engine_lower_cue(followers->engine, cue->index, now);
	} else if (engine_raise_cue(followers->engine, cue->index, now, &problem) < 0 &&
	           log_limit_allows(&limit, now)) {
		log_warning("cannot start the cue '%s': %s", cue->placed->name, problem.text);
	}
}

void followers_update(struct followers *followers, usec_t now)
{
	for (size_t i = 0; i < followers->stale.count; i++) {
		struct follower *follower = followers->stale.items[i];

		if (follower->must_fill)
			fill(followers, follower, now);
		if (follower->must_switch)
			switch_cue(followers, follower, now);
		follower->must_fill = follower->must_switch = false;
	}
	followers->stale.count = 0;
}

int followers_check(const struct followers *followers, size_t input,
                    const struct input_value *value, struct problem *problem)
{
	const struct follower_list *list = &followers->by_input[input];

	for (size_t i = 0; i < list->count; i++) {
		const struct follower *follower = list->items[i];

		if (bound_keys_check(followers->board, follower->placed, follower->use, input,
		                     value, problem) < 0)
			return problem_set(problem, -EINVAL,
			                   "the %s '%s' cannot take this value: %s",
			                   follower->use == USE_ZONE ? "zone" : "cue",
			                   follower->placed->name, problem->text);
	}
	return 0;
}

const struct playback *follower_playback(const struct followers *followers,
                                         const struct follower *follower)
{
	const char *name = follower->placed->name;
	size_t count;
	const struct base *const *bases = engine_bases(followers->engine, &count);

	if (follower->use == USE_LAYER) {
		const struct layer *layer = find_layer(followers->engine, name);

		return layer ? layer->playback : NULL;
	}
	for (size_t i = 0; i < count; i++)
		if (!bases[i]->from_user && text_equal(bases[i]->request.target, name))
			return bases[i]->playback;
	return NULL;
}
