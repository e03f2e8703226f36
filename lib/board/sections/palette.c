#include "lib/board/sections/palette.h"

#include <string.h>

#include "lib/board/builder.h"
#include "lib/value/color-value.h"

#define MAX_PALETTES 256
#define MAX_COLORS 256
/* The Palettes property must fit a D-Bus message. */
#define MAX_BYTES 8192

struct palette_keys {
	struct palette colors;
	const char *description;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct palette_keys, member)
static const struct key keys[] = {
	{ "colors",      &key_colors, FIELD(colors), .required = true },
	{ "description", &key_text,   FIELD(description) },
	{ 0 },
};
/* clang-format on */

static bool is_color(const char *text)
{
	struct problem unused;
	struct stop stop;

	return stop_parse(text, &stop, &unused) >= 0;
}

static bool check_colors(const struct section *section, struct report *report)
{
	struct palette_keys parsed = { 0 };
	bool good = keys_apply(keys, &section->keys, section->origin, &parsed, report);

	free(parsed.colors.stops);
	if (!good || (parsed.colors.count <= MAX_COLORS &&
	              strlen(props_get(&section->keys, "colors")) <= MAX_BYTES))
		return good;
	report_error(report, section_key_origin(section, "colors"),
	             "colors: a palette has a limit of %d colours and %d bytes", MAX_COLORS,
	             MAX_BYTES);
	return false;
}

/* Finds a palette's colours, which may be those of another. With a mistake it is black. */
static void resolve(struct builder *builder, struct walk *walk, size_t index, struct origin from)
{
	const struct section *section = &walk->sections->items[index];
	struct named_palette *items = ((struct palettes *)walk->sections->data)->items;
	const struct prop *colors = props_find(&section->keys, "colors");
	const struct name *other = colors && !is_color(colors->value)
	                                   ? names_find(&walk->sections->names, colors->value)
	                                   : NULL;

	if (!walk_enter(walk, index, from, builder->report))
		return;
	if (other) {
		resolve(builder, walk, other->index, colors->origin);
		items[index].colors = items[other->index].colors;
	} else if (check_colors(section, builder->report)) {
		items[index].colors = props_get(&section->keys, "colors");
	}
	walk_leave(walk);
}

static void build(struct builder *builder, struct section_list *list)
{
	CLEANUP(free) size_t *heights = NEW(size_t, list->count);
	struct walk walk = { .sections = list, .heights = heights };
	struct palettes *palettes = list->data;

	*palettes = (struct palettes){ NEW(struct named_palette, list->count), list->count };
	for (size_t i = 0; i < list->count; i++)
		palettes->items[i] =
			(struct named_palette){ list->items[i].name, "off",
			                        props_get(&list->items[i].keys, "description") };
	for (size_t i = 0; i < list->count; i++)
		resolve(builder, &walk, i, list->items[i].origin);
}

static void add_notes(struct builder *builder, const struct section_list *list)
{
	struct problem problem;

	for (size_t i = 0; i < list->count; i++) {
		const struct section *section = &list->items[i];

		if (is_color(section->name))
			report_note(
				builder->report, section->origin,
				"'%s' is a colour, and stays one in a list; give this palette another name",
				section->name);
		if (colors_are_doubtful(props_get(&section->keys, "colors"), &problem))
			report_note(builder->report, section_key_origin(section, "colors"),
			            "colors: %s", problem.text);
	}
}

static void clear(struct section_list *list)
{
	free(((struct palettes *)list->data)->items);
}

const struct section_type palette_section = {
	.word = "palette",
	.limit = MAX_PALETTES,
	.data_size = sizeof(struct palettes),
	.keys = keys,
	.build = build,
	.add_notes = add_notes,
	.clear = clear,
};
