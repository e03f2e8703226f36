/* [zone]. A zone may name other zones, before or after it. The zones are in struct board. */
#include "lib/board/sections/placed-effect.h"
#include "lib/board/target.h"

/* The Zones property must fit a D-Bus message. */
#define MAX_ZONED_LEDS 300000

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct placement, member)
static const struct key keys[] = {
	{ "leds",   &key_names, FIELD(target), .required = true },
	{ "effect", &key_name,  FIELD(effect) },
	{ 0 },
};
/* clang-format on */

static void resolve(struct builder *builder, struct walk *walk, struct quota *quota, size_t index,
                    struct origin from)
{
	struct zone *zone = &builder->board->zones[index];
	const struct section *section = &walk->sections->items[index];
	struct origin origin = section_key_origin(section, "leds");
	const char *target = props_get(&section->keys, "leds") ?: "";
	struct word word;

	if (!walk_enter(walk, index, from, builder->report))
		return;
	for (const char *cursor = target; list_next(&cursor, false, &word);) {
		const struct names *names = &builder->board->targets;
		const struct name *name = names_find(names, word.text)
		                                  ?: names_find(names, target_stem(word.text).text);

		if (name && name->kind == TARGET_ZONE)
			resolve(builder, walk, quota, name->index, origin);
	}
	builder_resolve(builder, target, origin, quota, &zone->leds);
	walk_leave(walk);
}

static void build(struct builder *builder, struct section_list *list)
{
	CLEANUP(free) size_t *heights = NEW(size_t, list->count);
	struct walk walk = { .sections = list, .heights = heights };
	struct quota quota = { "the zones", "LEDs", .limit = MAX_ZONED_LEDS };

	builder->board->zones = NEW(struct zone, list->count);
	builder->board->zone_count = list->count;
	for (size_t i = 0; i < list->count; i++)
		builder_add_target(builder, (struct name){ list->items[i].name, TARGET_ZONE, i },
		                   list->items[i].origin);
	for (size_t i = 0; i < list->count; i++)
		resolve(builder, &walk, &quota, i, list->items[i].origin);
}

static void link_bases(struct builder *builder, struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct section *section = &list->items[i];
		struct placement placement = { 0 };

		(void)keys_apply(keys, &section->keys, section->origin, &placement,
		                 builder->report);
		placement.target = section->name; /* a base's target is the zone itself */
		builder->board->zones[i].base =
			placed_effect_build(builder, section, placement, USE_ZONE);
	}
}

static void add_notes(struct builder *builder, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		placed_effect_add_notes(builder, &list->items[i], &builder->board->zones[i].base);
}

static void print(struct board_printer *printer, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct zone *zone = &printer->board->zones[i];

		(void)fprintf(printer->out, "zone %s:", zone->base.name);
		led_list_print(printer->board, &zone->leds, printer->out);
		if (zone->base.effect) {
			printer->explain(printer, &zone->base, USE_ZONE);
			placed_effect_print_keys(printer, &zone->base, USE_ZONE);
		}
	}
}

const struct section_type zone_section = {
	.word = "zone",
	.limit = CONFIG_MAX_SECTIONS,
	.keys = keys,
	.takes_effect_keys = true,
	.build = build,
	.link = link_bases,
	.add_notes = add_notes,
	.print = print,
};
