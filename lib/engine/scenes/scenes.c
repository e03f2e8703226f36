#include "lib/engine/scenes/scenes.h"

#include <errno.h>
#include <inttypes.h>

#include "lib/board/sections/input.h"
#include "lib/util/log.h"

/* What a scene of the board remembers. */
struct trigger {
	bool holds;  /* its condition */
	int64_t due; /* the occurrence of a time that has begun, and has not fired it yet; or 0 */
	bool has_risen;  /* its condition has become true while it was due */
	bool has_failed; /* at its last firing, and the log has said so */
	size_t step;
};

static void fire(struct scenes *scenes, size_t index, usec_t now)
{
	const struct board_scene *scene = &board_scenes(scenes->context.board)->items[index];
	struct trigger *trigger = &scenes->triggers[index];
	struct problem problem;
	int r = scene_apply(&scenes->context, scene, NULL, &trigger->step, now, &problem);

	if (r < 0 && !trigger->has_failed)
		log_warning("cannot apply the scene '%s': %s", scene->name, problem.text);
	trigger->has_failed = r < 0;
	trigger->has_risen = false;
	trigger->due = 0;
}

static bool uses_only_times_that_hold(const struct scenes *scenes,
                                      const struct condition *condition)
{
	const struct inputs *inputs = board_inputs(scenes->context.board);

	for (size_t i = 0; i < condition->input_count; i++) {
		const struct seen_time *time =
			seen_times_find(&scenes->times, inputs->items[condition->inputs[i]].name);

		if (!time || !time->holds)
			return false;
	}
	return true;
}

static void on_condition(void *userdata, size_t index, bool holds, bool at_start, usec_t now)
{
	struct scenes *scenes = userdata;
	struct trigger *trigger = &scenes->triggers[index];
	const struct board_scene *scene = &board_scenes(scenes->context.board)->items[index];

	trigger->holds = holds;
	if (holds && trigger->due != 0)
		scenes->has_due = trigger->has_risen = true;
	/* An occurrence comes true twice when the clock is put back, or after a `for` restarts. */
	else if (holds && !at_start && !uses_only_times_that_hold(scenes, scene->condition))
		fire(scenes, index, now);
}

void scenes_report_time(struct scenes *scenes, size_t input, int64_t occurrence)
{
	const struct board_scenes *all = board_scenes(scenes->context.board);
	const char *name = board_inputs(scenes->context.board)->items[input].name;
	bool is_new = false;

	for (size_t i = 0; i < all->count; i++) {
		if (!all->items[i].condition || !condition_uses(all->items[i].condition, input))
			continue;
		is_new |= seen_times_note(&scenes->times, name, occurrence);
		if (is_new)
			scenes->triggers[i].due = MAX(scenes->triggers[i].due, occurrence);
	}
	scenes->has_due |= is_new;
	scenes->changes |= is_new ? SCENES_CHANGED_SAVED : 0;
}

bool scenes_step(struct scenes *scenes, usec_t now)
{
	const struct trigger *first = NULL;

	for (size_t i = 0; scenes->has_due && i < board_scenes(scenes->context.board)->count; i++) {
		const struct trigger *trigger = &scenes->triggers[i];

		if (trigger->due != 0 && (trigger->holds || trigger->has_risen) &&
		    (!first || trigger->due < first->due))
			first = trigger;
	}
	scenes->has_due = first;
	if (first)
		fire(scenes, (size_t)(first - scenes->triggers), now);
	return first;
}

void scenes_set_board(struct scenes *scenes, const struct board *board)
{
	const struct board *before = scenes->context.board;
	const struct board_scenes *all = board_scenes(board);
	CLEANUP(free) struct trigger *old = scenes->triggers;

	scenes->context.board = board;
	scenes->triggers = NEW(struct trigger, all->count);
	scenes->changes |= SCENES_CHANGED_LIST;
	for (size_t i = 0; i < all->count; i++) {
		const struct board_scene *scene = &all->items[i];
		const struct board_scene *twin = old ? board_find_scene(before, scene->name) : NULL;

		if (twin && text_equal(twin->when ?: "", scene->when ?: ""))
			scenes->triggers[i] = old[twin - board_scenes(before)->items];
		if (scene->condition)
			rules_watch(scenes->context.rules, scene->name, scene->condition,
			            on_condition, scenes, i);
	}
}

struct scenes *scenes_new(const struct board *board, struct engine *engine, struct rules *rules)
{
	struct scenes *scenes = NEW(struct scenes, 1);

	scenes->context = (struct scene_context){ board, engine, rules };
	scenes_set_board(scenes, board);
	return scenes;
}

void scenes_free(struct scenes *scenes)
{
	if (!scenes)
		return;
	saved_scenes_clear(&scenes->saved);
	saved_scenes_clear(&scenes->checkpoints);
	free(scenes->times.items);
	free(scenes->triggers);
	free(scenes);
}

unsigned scenes_take_changes(struct scenes *scenes)
{
	unsigned changes = scenes->changes;

	scenes->changes = 0;
	return changes;
}

static int refuse_unknown(const struct scenes *scenes, const char *name, struct problem *problem)
{
	const struct board_scenes *all = board_scenes(scenes->context.board);
	struct suggestion suggestion = { .word = name };

	for (size_t i = 0; i < all->count; i++)
		suggestion_offer(&suggestion, all->items[i].name);
	for (size_t i = 0; i < scenes->saved.count; i++)
		suggestion_offer(&suggestion, scenes->saved.items[i].name);
	describe_unknown(problem, "scene", &suggestion, "'isledctl scene' lists them");
	return -ENOMSG;
}

static int check_keys(const struct props *keys, struct problem *problem)
{
	for (size_t i = 0; i < keys->count; i++)
		if (!text_equal(keys->items[i].key, "fade"))
			return problem_set(problem, -EINVAL,
			                   "a scene takes only the key 'fade', not '%s'",
			                   keys->items[i].key);
	return 0;
}

int scenes_apply(struct scenes *scenes, const char *name, const struct props *keys, usec_t now,
                 struct problem *problem)
{
	CLEANUP(free) char *copy = xstrdup(name);
	const char *trimmed = text_trim(copy), *fade = props_get(keys, "fade");
	const struct board_scene *scene = board_find_scene(scenes->context.board, trimmed);
	const struct saved_scene *saved = saved_scenes_find(&scenes->saved, trimmed);
	int r = check_keys(keys, problem);

	if (r < 0)
		return r;
	if (!scene && !saved)
		return refuse_unknown(scenes, trimmed, problem);
	if (!scene)
		return scene_apply_saved(&scenes->context, saved, fade, now, problem);

	struct trigger *trigger =
		&scenes->triggers[scene - board_scenes(scenes->context.board)->items];

	return scene_apply(&scenes->context, scene, fade, &trigger->step, now, problem);
}

int scenes_save(struct scenes *scenes, const char *name, struct problem *problem)
{
	CLEANUP(free) char *copy = xstrdup(name);
	const char *trimmed = text_trim(copy);

	if (board_find_scene(scenes->context.board, trimmed))
		return problem_set(problem, -EINVAL,
		                   "the configuration has a scene '%s'; choose another name",
		                   trimmed);

	int r = saved_scenes_capture(&scenes->saved, trimmed, scenes->context.engine, problem);

	if (r >= 0)
		scenes->changes |= SCENES_CHANGED_LIST | SCENES_CHANGED_SAVED;
	return r;
}

int scenes_delete(struct scenes *scenes, const char *name, struct problem *problem)
{
	CLEANUP(free) char *copy = xstrdup(name);
	const char *trimmed = text_trim(copy);
	struct saved_scene *saved = saved_scenes_find(&scenes->saved, trimmed);

	if (!saved && board_find_scene(scenes->context.board, trimmed))
		return problem_set(
			problem, -EINVAL,
			"'%s' is a scene of the configuration; only a saved one can be deleted",
			trimmed);
	if (!saved)
		return refuse_unknown(scenes, trimmed, problem);
	saved_scenes_remove(&scenes->saved, saved);
	scenes->changes |= SCENES_CHANGED_LIST | SCENES_CHANGED_SAVED;
	return 0;
}

int scenes_checkpoint(struct scenes *scenes, usec_t now, uint32_t *ret, struct problem *problem)
{
	struct saved_scenes *list = &scenes->checkpoints;
	int r;

	/* Counting from 1 would give a number from before a restart to another checkpoint. */
	if (scenes->last_checkpoint == 0)
		scenes->last_checkpoint = (uint32_t)now;
	*ret = scenes->last_checkpoint = scenes->last_checkpoint % UINT32_MAX + 1;

	CLEANUP(free) char *name = xasprintf("%" PRIu32, *ret);

	while ((r = saved_scenes_capture(list, name, scenes->context.engine, problem)) == -E2BIG &&
	       list->count > 0)
		saved_scenes_remove(list, list->items);
	return r;
}

int scenes_roll_back(struct scenes *scenes, uint32_t checkpoint, const struct props *keys,
                     usec_t now, struct problem *problem)
{
	static const struct saved_scene defaults;
	CLEANUP(free) char *name = xasprintf("%" PRIu32, checkpoint);
	const struct saved_scene *scene =
		checkpoint == 0 ? &defaults : saved_scenes_find(&scenes->checkpoints, name);
	int r = check_keys(keys, problem);

	if (r < 0)
		return r;
	if (!scene)
		return problem_set(problem, -ENOMSG, "checkpoint %s is too old, or was never made",
		                   name);
	return scene_apply_saved(&scenes->context, scene, props_get(keys, "fade"), now, problem);
}
