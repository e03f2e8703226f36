#include "lib/board/builder.h"

#include <errno.h>

#include "lib/board/target.h"

/* A search for the nearest name is slow on a large board, so only the first mistakes get one. */
#define MAX_SUGGESTIONS 20

bool quota_take(struct quota *quota, size_t amount, struct origin origin, struct report *report)
{
	if (quota_is_spent(quota))
		return false;
	quota->used += amount;
	if (quota_is_spent(quota))
		report_error(report, origin, "%s together have more than the limit of %zu %s",
		             quota->who, quota->limit, quota->unit);
	return !quota_is_spent(quota);
}

void single_section_build(struct builder *builder, struct section_list *list)
{
	if (list->count > 0)
		(void)keys_apply(list->type->keys, &list->items->keys, list->items->origin,
		                 list->data, builder->report);
	else
		keys_set_defaults(list->type->keys, list->data);
}

void single_section_print(struct board_printer *printer, const struct section_list *list)
{
	static const struct props none;

	(void)fprintf(printer->out, "%s:\n", list->type->word);
	for (const struct key *key = list->type->keys; key->name; key++)
		section_print_key(list->count > 0 ? &list->items->keys : &none, key, printer->out);
}

const char *builder_keep(struct builder *builder, char *text)
{
	struct document *document = &builder->board->document;

	return *APPEND(document->strings, document->string_count) = text;
}

void builder_add_target(struct builder *builder, struct name name, struct origin origin)
{
	static const char *const kinds[] = { "a chip", "an LED", "a zone" };
	const struct name *taken = names_add(&builder->board->targets, name);

	if (text_equal(name.text, "all"))
		report_error(builder->report, origin,
		             "'all' stands for every LED; choose another name");
	else if (taken)
		report_error(
			builder->report, origin,
			"'%s' is already the name of %s; chips, LEDs and zones each need their own",
			name.text, kinds[taken->kind]);
}

const struct name *builder_refer(struct builder *builder, const char *word, const char *name,
                                 struct origin origin)
{
	struct problem problem;
	const struct name *found =
		section_find(document_list(&builder->board->document, word), name,
	                     builder->unknown_names < MAX_SUGGESTIONS, &problem);

	if (!found) {
		builder->unknown_names++;
		report_error(builder->report, origin, "%s", problem.text);
	}
	return found;
}

bool walk_enter(struct walk *walk, size_t index, struct origin origin, struct report *report)
{
	const struct section *sections = walk->sections->items;
	char circle[512] = "";

	for (size_t i = 0; i < walk->depth; i++)
		if (circle[0] || walk->path[i] == index)
			text_append(circle, sizeof(circle), "%s -> ", sections[walk->path[i]].name);
	if (circle[0]) {
		report_error(report, origin, "these %s in a circle: %s%s; take one link out",
		             walk->relation ?: "refer to each other", circle, sections[index].name);
		return false;
	}

	size_t reach = walk->depth + MAX(walk->heights[index], 1);

	if (reach > CONFIG_MAX_DEPTH) {
		report_error(report, origin,
		             "'%s' makes a chain longer than the limit of %d sections",
		             sections[index].name, CONFIG_MAX_DEPTH);
		return false;
	}
	for (size_t i = 0; i < walk->depth; i++)
		walk->heights[walk->path[i]] = MAX(walk->heights[walk->path[i]], reach - i);
	if (walk->heights[index] > 0)
		return false;
	walk->heights[index] = 1;
	walk->path[walk->depth++] = index;
	return true;
}

void walk_leave(struct walk *walk)
{
	walk->depth--;
}

void builder_resolve(struct builder *builder, const char *target, struct origin origin,
                     struct quota *quota, struct led_list *ret)
{
	CLEAR_WITH(target_clear) struct target resolved = target_begin(builder->board, NO_CHIP);
	struct problem problem;
	struct word word;
	int r = 0;

	if (quota_is_spent(quota))
		return;
	while (r != -E2BIG && list_next(&target, false, &word)) {
		bool explained = names_find(&builder->broken_leds, word.text) ||
		                 names_find(&builder->broken_chips, target_stem(word.text).text);

		resolved.suggest = !explained && builder->unknown_names < MAX_SUGGESTIONS;
		r = target_add(&resolved, word.text, &problem);
		if (r == -E2BIG || (r < 0 && !explained)) {
			builder->unknown_names++;
			report_error(builder->report, origin, "%s", problem.text);
		}
	}
	(void)quota_take(quota, resolved.named, origin, builder->report);
	*ret = resolved.leds;
	resolved.leds = (struct led_list){ 0 };
}
