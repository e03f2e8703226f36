/* Joins the values, the watches and the followers: a change goes through them in that order. */
#include "lib/engine/rules/rules.h"

#include <errno.h>

#include "lib/board/sections/cue.h"
#include "lib/engine/rules/followers.h"
#include "lib/engine/rules/values.h"
#include "lib/engine/rules/watches.h"

struct rules {
	struct values values;
	struct watches watches;
	struct followers followers;
	unsigned changes;
};

static const struct input *input_at(const struct rules *rules, size_t index)
{
	return &rules->values.inputs->items[index];
}

static void set_level(const struct rules *rules, size_t input)
{
	double level = input_fraction(input_at(rules, input), &rules->values.items[input]);

	engine_set_input_level(rules->followers.engine, input, (float)level);
}

static void on_value_changed(void *userdata, size_t input, bool is_new, bool is_first)
{
	struct rules *rules = userdata;

	if (input_at(rules, input)->kind != INPUT_EVENT)
		rules->changes |= RULES_CHANGED_INPUTS;
	if (input_at(rules, input)->save)
		rules->changes |= RULES_CHANGED_SAVED;
	if (!is_new)
		return;
	set_level(rules, input);
	watches_touch(&rules->watches, input, is_first);
	followers_touch(&rules->followers, input);
}

static void on_cue_condition(void *userdata, size_t cue, bool holds, bool at_start UNUSED,
                             usec_t now UNUSED)
{
	followers_set_holds(userdata, cue, holds);
}

struct rules *rules_new(const struct board *board, struct engine *engine)
{
	struct rules *rules = NEW(struct rules, 1);

	rules->values = (struct values){ .changed = on_value_changed, .userdata = rules };
	rules->followers.engine = engine;
	rules_set_board(rules, board, 0);
	return rules;
}

void rules_free(struct rules *rules)
{
	if (!rules)
		return;
	followers_clear(&rules->followers);
	watches_clear(&rules->watches);
	values_clear(&rules->values);
	free(rules);
}

void rules_set_board(struct rules *rules, const struct board *board, usec_t now)
{
	const struct board_cues *cues = board_cues(board);

	values_set_board(&rules->values, board);
	watches_set_inputs(&rules->watches, rules->values.inputs, rules->values.items);
	followers_set_board(&rules->followers, board, rules->values.items, now);
	for (size_t i = 0; i < rules->values.inputs->count; i++)
		set_level(rules, i);
	for (size_t i = 0; i < cues->count; i++)
		if (cues->items[i].when)
			watches_add(&rules->watches, cues->items[i].name, cues->items[i].when,
			            (struct watch_owner){ on_cue_condition, &rules->followers, i,
			                                  false });
	rules->changes |= RULES_CHANGED_INPUTS;
}

usec_t rules_step(struct rules *rules, usec_t now)
{
	usec_t release = values_release(&rules->values, now);
	usec_t timer = watches_run(&rules->watches, now);

	followers_update(&rules->followers, now);
	return MIN(release, timer);
}

unsigned rules_take_changes(struct rules *rules)
{
	unsigned changes = rules->changes;

	rules->changes = 0;
	return changes;
}

static int read_value(const struct rules *rules, size_t index, const char *text,
                      struct input_value *value, struct problem *problem)
{
	const struct input *input = input_at(rules, index);

	if (input->has_source)
		return problem_set(problem, -EINVAL,
		                   "'%s' gets its value from its source, and cannot be set",
		                   input->name);

	int r = input_parse(input, text, value, problem);

	/* Listed values were checked with the configuration. */
	if (r < 0 || input->value_count > 0)
		return r;
	return followers_check(&rules->followers, index, value, problem);
}

int rules_check_input(const struct rules *rules, size_t input, const char *text,
                      struct problem *problem)
{
	struct input_value value;

	return read_value(rules, input, text, &value, problem);
}

int rules_set_input(struct rules *rules, size_t input, const char *text, struct problem *problem)
{
	struct input_value value;
	int r = read_value(rules, input, text, &value, problem);

	if (r < 0)
		return r;
	watches_note_call(&rules->watches);
	values_set(&rules->values, input, &value);
	return 0;
}

void rules_reset_inputs(struct rules *rules)
{
	for (size_t i = 0; i < rules->values.inputs->count; i++)
		if (!input_at(rules, i)->has_source)
			values_reset(&rules->values, i);
}

void rules_report(struct rules *rules, size_t input, const char *text, const char *reason,
                  bool is_first, usec_t now)
{
	values_report(&rules->values, input, text, reason, is_first, now);
}

void rules_fire_event(struct rules *rules, size_t input, usec_t now)
{
	static const struct input_value yes = { true, true, 1, "yes" };

	(void)watches_run(&rules->watches, now);
	values_set(&rules->values, input, &yes);

	struct watch_list changed = watches_evaluate(&rules->watches, now);

	/* The event ends before a scene acts, or it would also fire what that scene enables. */
	values_reset(&rules->values, input);
	watches_tell(&rules->watches, changed, now);
	(void)watches_run(&rules->watches, now);
}

static bool watch_wants_samples(const struct rules *rules, const struct watch *watch)
{
	const struct followers *followers = &rules->followers;

	if (!condition_could_hold(watch->condition, rules->values.inputs, watch->states))
		return false;
	if (watch->owner.changed != on_cue_condition)
		return true;

	const struct playback *playback =
		follower_playback(followers, &followers->cues[watch->owner.index]);
	struct chip_view master = engine_view(followers->engine, NO_CHIP);

	return playback ? playback->visible.lit
	                : master.controls.power && master.controls.brightness > 0;
}

bool rules_want_input(const struct rules *rules, size_t input)
{
	const struct watch_list *watches = &rules->watches.by_input[input];
	const struct follower_list *followers = &rules->followers.by_input[input];

	if (!input_at(rules, input)->is_sampled)
		return watches->count > 0 || followers->count > 0;
	for (size_t i = 0; i < followers->count; i++) {
		const struct follower *follower = followers->items[i];
		const struct playback *playback = follower_playback(&rules->followers, follower);

		/* One that is hidden for want of a fitting value needs the samples to come back. */
		if (playback && (playback->visible.lit || follower->hindrance))
			return true;
	}
	for (size_t i = 0; i < watches->count; i++)
		if (watch_wants_samples(rules, watches->items[i]))
			return true;
	return false;
}

const struct input_value *rules_values(const struct rules *rules)
{
	return rules->values.items;
}

const char *rules_reason(const struct rules *rules, size_t input)
{
	const struct value_status *status = &rules->values.statuses[input];

	if (status->reason || rules->values.items[input].known)
		return status->reason ?: "";
	return input_at(rules, input)->has_source ? "its source has not answered yet"
	                                          : "nothing has set it";
}

bool rules_is_set(const struct rules *rules, size_t input)
{
	return rules->values.statuses[input].is_set;
}

struct cue_status rules_cue_status(const struct rules *rules, size_t cue)
{
	const struct follower *follower = &rules->followers.cues[cue];

	bool is_over = follower->holds && !follower_playback(&rules->followers, follower);

	return (struct cue_status){ follower->holds, is_over, follower->hindrance };
}

const char *rules_zone_hindrance(const struct rules *rules, size_t zone)
{
	return rules->followers.zones[zone].hindrance;
}

void rules_watch(struct rules *rules, const char *name, const struct condition *condition,
                 rules_watch_fn changed, void *userdata, size_t index)
{
	watches_add(&rules->watches, name, condition,
	            (struct watch_owner){ changed, userdata, index, .sets_inputs = true });
}
