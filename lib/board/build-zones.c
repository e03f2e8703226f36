/* The LEDs of each zone. A zone may name others, before or after it. */
#include "lib/board/builder.h"
#include "lib/board/target.h"

/* The Zones property must fit a D-Bus message. */
#define MAX_ZONED_LEDS 300000

struct zoner {
	struct builder *builder;
	struct walk walk;
	struct quota leds;
};

static void resolve_zone(struct zoner *zoner, size_t index, struct origin from)
{
	struct builder *builder = zoner->builder;
	struct zone *zone = &builder->board->zones[index];
	const struct section *section = &zoner->walk.sections->items[index];
	struct origin origin = section_key_origin(section, "leds");
	const char *target = props_get(&section->keys, "leds") ?: "";
	struct word word;

	if (!walk_enter(&zoner->walk, index, from, builder->report))
		return;
	for (const char *cursor = target; list_next(&cursor, false, &word);) {
		const struct names *names = &builder->board->targets;
		const struct name *name = names_find(names, word.text)
		                                  ?: names_find(names, target_stem(word.text).text);

		if (name && name->kind == TARGET_ZONE)
			resolve_zone(zoner, name->index, origin);
	}
	builder_resolve(builder, target, origin, &zoner->leds, &zone->leds);
	walk_leave(&zoner->walk);
}

void build_zones(struct builder *builder)
{
	const struct section_list *sections = builder_sections(builder, SECTION_ZONE);
	CLEANUP(free) size_t *heights = NEW(size_t, sections->count);
	struct zoner zoner = {
		.builder = builder,
		.walk = { .sections = sections, .heights = heights },
		.leds = { "the zones", "LEDs", MAX_ZONED_LEDS },
	};

	builder->board->zones = NEW(struct zone, sections->count);
	builder->board->zone_count = sections->count;
	for (size_t i = 0; i < sections->count; i++)
		builder_add_target(builder,
		                   (struct name){ sections->items[i].name, TARGET_ZONE, i },
		                   sections->items[i].origin);
	for (size_t i = 0; i < sections->count; i++)
		resolve_zone(&zoner, i, sections->items[i].origin);
}
