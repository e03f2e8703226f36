#include "daemon/state/saved-inputs.h"

#include <string.h>

#include "daemon/state/part.h"
#include "lib/board/sections/input.h"
#include "lib/util/log.h"

struct saved_input {
	char *name;
	char value[INPUT_MAX_BYTES + 1];
	bool is_set;
	bool is_refused; /* by this board; it waits for the edit to be undone */
};

void saved_inputs_clear(struct saved_inputs *saved)
{
	names_clear(&saved->names);
	for (size_t i = 0; i < saved->count; i++)
		free(saved->items[i].name);
	free(saved->items);
}

static struct saved_input *find_or_add(struct saved_inputs *saved, const char *name)
{
	const struct name *known = names_find(&saved->names, name);

	if (known)
		return &saved->items[known->index];

	struct saved_input *item = APPEND(saved->items, saved->count);

	item->name = xstrdup(name);
	(void)names_add(&saved->names, (struct name){ item->name, .index = saved->count - 1 });
	return item;
}

static void set(struct saved_input *item, const char *value)
{
	text_format(item->value, sizeof(item->value), "%s", value);
	item->is_set = true;
	item->is_refused = false;
}

void saved_inputs_capture(struct saved_inputs *saved, const struct board *board,
                          const struct rules *rules)
{
	const struct inputs *inputs = board_inputs(board);

	for (size_t i = 0; i < inputs->count; i++) {
		if (!inputs->items[i].save)
			continue;

		struct saved_input *item = find_or_add(saved, inputs->items[i].name);

		if (rules_is_set(rules, i))
			set(item, rules_values(rules)[i].text);
		else
			item->is_set = item->is_refused;
	}
}

void saved_inputs_apply(struct saved_inputs *saved, const struct board *board, struct rules *rules)
{
	const struct inputs *inputs = board_inputs(board);
	struct problem problem;

	for (size_t i = 0; i < saved->count; i++) {
		struct saved_input *item = &saved->items[i];
		size_t input = inputs_find(inputs, item->name, NULL);

		if (!item->is_set || input == NO_INPUT || !inputs->items[input].save ||
		    rules_is_set(rules, input))
			continue;
		item->is_refused = rules_set_input(rules, input, item->value, &problem) < 0;
		if (item->is_refused)
			log_warning("the saved value of '%s' is kept, but not used: %s", item->name,
			            problem.text);
	}
	saved->has_news = false;
	saved_inputs_capture(saved, board, rules);
}

static void write_inputs(const struct state_owners *owners, FILE *out)
{
	for (size_t i = 0; owners->inputs && i < owners->inputs->count; i++) {
		const struct saved_input *item = &owners->inputs->items[i];

		if (!item->is_set)
			continue;
		entry_begin(out, "input");
		entry_put_text(out, "name", item->name);
		entry_put_text(out, "value", item->value);
	}
}

static bool restore_input(const struct restoring *restoring, const struct entry *entry)
{
	const char *name = props_get(&entry->keys, "name"),
		   *value = props_get(&entry->keys, "value");
	struct problem unused;

	if (!restoring->owners->inputs || !name || !value || name_check(name, &unused) < 0 ||
	    strlen(value) > INPUT_MAX_BYTES)
		return false;
	set(find_or_add(restoring->owners->inputs, name), value);
	restoring->owners->inputs->has_news = true;
	return true;
}

static const struct entry_kind kinds[] = {
	{ "input", restore_input, .keys_stand_alone = false },
	{ 0 },
};

const struct state_part inputs_part = { write_inputs, kinds };
