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

struct origin section_key_origin(const struct section *section, const char *key)
{
	const struct prop *prop = props_find(&section->keys, key);

	return prop ? prop->origin : section->origin;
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

const struct name *builder_refer(struct builder *builder, enum section_kind kind, const char *name,
                                 struct origin origin)
{
	struct problem problem;
	const struct name *found =
		document_find(&builder->board->document, kind, name,
	                      builder->unknown_names >= MAX_SUGGESTIONS, &problem);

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
		report_error(report, origin,
		             "these refer to each other in a circle: %s%s; take one link out",
		             circle, sections[index].name);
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

/* Whether the word names an [led], or LEDs of a chip, that were too broken to be made. */
static bool names_broken_leds(const struct builder *builder, const char *word)
{
	const struct names *chips = &builder_sections(builder, SECTION_CHIP)->names;
	const struct name *chip = names_find(chips, target_stem(word).text);

	return names_find(&builder_sections(builder, SECTION_LED)->names, word) ||
	       (chip && !builder->chips[chip->index].chip.model);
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
		bool explained = names_broken_leds(builder, word.text);

		resolved.in_a_hurry = explained || builder->unknown_names >= MAX_SUGGESTIONS;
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
