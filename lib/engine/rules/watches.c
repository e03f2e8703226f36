/*
 * Watches run in rounds: all that are queued are evaluated, and only then are their owners told.
 * So two scenes that one change sets off both see the values from before either of them acts.
 */
#include "lib/engine/rules/watches.h"

#include <string.h>

/* A watch that comes true more often than this is taken to be in a circle. No finger is so fast. */
#define MAX_FIRINGS 32
#define FIRINGS_WINDOW (2 * USEC_PER_SEC)

static void add_to(struct watch_list *list, struct watch *watch)
{
	*APPEND(list->items, list->count) = watch;
}

static void list_clear(struct watch_list *list)
{
	free(list->items);
	*list = (struct watch_list){ 0 };
}

static void free_all(struct watch_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		free(list->items[i]->name);
		free(list->items[i]->text);
		free(list->items[i]->states);
		free(list->items[i]);
	}
	list_clear(list);
}

void watches_set_inputs(struct watches *watches, const struct inputs *inputs,
                        const struct input_value *values)
{
	for (size_t i = 0; watches->inputs && i < watches->inputs->count; i++)
		list_clear(&watches->by_input[i]);
	free(watches->by_input);
	list_clear(&watches->queue);
	list_clear(&watches->timing);
	free_all(&watches->retired);
	watches->retired = watches->all;
	watches->all = (struct watch_list){ 0 };
	watches->inputs = inputs;
	watches->values = values;
	watches->by_input = inputs ? NEW(struct watch_list, inputs->count) : NULL;
}

void watches_clear(struct watches *watches)
{
	watches_set_inputs(watches, NULL, NULL);
	free_all(&watches->retired);
}

static void enqueue(struct watches *watches, struct watch *watch, bool is_news)
{
	watch->has_news |= is_news;
	if (!watch->is_queued)
		add_to(&watches->queue, watch);
	watch->is_queued = true;
}

static void inherit(const struct watches *watches, struct watch *watch)
{
	/* Most reloads keep the order, so the search starts at the same place. */
	for (size_t i = 0; i < watches->retired.count; i++) {
		const struct watch *old =
			watches->retired.items[(watches->all.count + i) % watches->retired.count];

		if (old->owner.changed != watch->owner.changed ||
		    strcmp(old->text, watch->text) != 0 || !text_equal(old->name, watch->name))
			continue;
		memcpy(watch->states, old->states,
		       watch->condition->term_count * sizeof(*watch->states));
		watch->is_evaluated = old->is_evaluated;
		watch->holds = old->holds;
		return;
	}
}

void watches_add(struct watches *watches, const char *name, const struct condition *condition,
                 struct watch_owner owner)
{
	struct watch *watch = NEW(struct watch, 1);

	*watch = (struct watch){
		.name = xstrdup(name),
		.text = xstrdup(condition->text),
		.condition = condition,
		.owner = owner,
		.states = NEW(struct term_state, condition->term_count),
		.due = USEC_NEVER,
	};
	inherit(watches, watch);
	add_to(&watches->all, watch);
	for (size_t i = 0; i < condition->input_count; i++)
		add_to(&watches->by_input[condition->inputs[i]], watch);
	enqueue(watches, watch, false);
}

void watches_touch(struct watches *watches, size_t input, bool is_first)
{
	const struct watch_list *users = &watches->by_input[input];

	for (size_t i = 0; i < users->count; i++)
		enqueue(watches, users->items[i], !is_first);
}

void watches_note_call(struct watches *watches)
{
	watches->calls += !watches->is_running;
}

/* Returns whether the outcome is new. */
static bool evaluate(struct watches *watches, struct watch *watch, usec_t now)
{
	bool holds = condition_evaluate(watch->condition, watches->inputs, watches->values,
	                                watch->states, now, &watch->due);
	bool is_new = !watch->is_evaluated || holds != watch->holds;

	if (watch->due != USEC_NEVER && !watch->is_timing) {
		watch->is_timing = true;
		add_to(&watches->timing, watch);
	}
	watch->at_start = !watch->is_evaluated || !watch->has_news;
	watch->holds = holds;
	watch->is_evaluated = true;
	watch->is_queued = watch->has_news = false;
	return is_new;
}

struct watch_list watches_evaluate(struct watches *watches, usec_t now)
{
	struct watch_list round = watches->queue;
	size_t changed = 0;

	watches->queue = (struct watch_list){ 0 };
	for (size_t i = 0; i < round.count; i++)
		if (evaluate(watches, round.items[i], now))
			round.items[changed++] = round.items[i];
	round.count = changed;
	return round;
}

/*
 * A circle may pass through a timer or a source, and so span many runs. Leaving out one firing ends
 * it. A source that merely flaps loses no more than that one.
 */
static bool cuts_circle(struct watches *watches, struct watch *watch, usec_t now)
{
	if (watch->cut_in_run > watches->runs)
		return true;
	if (watch->last_call != watches->calls || now - watch->firings_since > FIRINGS_WINDOW) {
		watch->last_call = watches->calls;
		watch->firings_since = now;
		watch->firings = 0;
	}
	if (watch->firings++ < MAX_FIRINGS)
		return false;
	watch->firings = 0;
	watch->cut_in_run = watches->runs + 1;
	if (log_limit_allows(&watches->log_limit, now))
		log_warning(
			"'%s' was set off %d times in a row, as if in a circle, which is cut here; check its 'when = %s'",
			watch->name, MAX_FIRINGS, watch->text);
	return true;
}

void watches_tell(struct watches *watches, struct watch_list changed, usec_t now)
{
	watches->is_running = true;
	for (size_t i = 0; i < changed.count; i++) {
		struct watch *watch = changed.items[i];
		const struct watch_owner *owner = &watch->owner;

		if (!watch->holds || !owner->sets_inputs || !cuts_circle(watches, watch, now))
			owner->changed(owner->userdata, owner->index, watch->holds, watch->at_start,
			               now);
	}
	watches->is_running = false;
	list_clear(&changed);
}

/* Queues the watches that are due, drops those that no longer wait, and returns the next time. */
static usec_t check_timers(struct watches *watches, usec_t now)
{
	struct watch_list *timing = &watches->timing;
	usec_t next = USEC_NEVER;
	size_t kept = 0;

	for (size_t i = 0; i < timing->count; i++) {
		struct watch *watch = timing->items[i];

		if (watch->due <= now)
			enqueue(watches, watch, true);
		else
			next = MIN(next, watch->due);
		watch->is_timing = watch->due > now && watch->due != USEC_NEVER;
		if (watch->is_timing)
			timing->items[kept++] = watch;
	}
	timing->count = kept;
	return next;
}

usec_t watches_run(struct watches *watches, usec_t now)
{
	usec_t next = check_timers(watches, now);

	free_all(&watches->retired);
	while (watches->queue.count > 0) {
		watches_tell(watches, watches_evaluate(watches, now), now);
		next = check_timers(watches, now);
	}
	watches->runs++;
	return next;
}
