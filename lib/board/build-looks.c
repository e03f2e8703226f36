/* Effects, and the zones and cues that show them. */
#include "lib/board/builder.h"
#include "lib/board/target.h"

/* Inherited keys count for each heir. The Effects property must fit a D-Bus message. */
#define MAX_KEY_BYTES (4 << 20)
#define MAX_CUED_LEDS 1000000

struct looks {
	struct builder *builder;
	struct walk walk;
	bool *usable; /* for each effect. What uses a broken one does not repeat its mistakes */
	struct quota keys;
};

/* Lays the look keys of one file's section over `keys`. */
static void take_effect_keys(struct props *keys, const struct props *from)
{
	CLEAR_WITH(props_clear) struct props chosen = { 0 };

	for (size_t i = 0; i < from->count; i++)
		if (keys_find(effect_keys(NULL), from->items[i].key))
			*APPEND(chosen.items, chosen.count) = from->items[i];
	effect_config_override(keys, &chosen);
}

/*
 * Parses a section's look keys over an effect's. Those from `earlier` files count as inherited.
 * Without the effect, which is unknown or broken, it still finds the keys' own mistakes.
 */
static bool check_config(struct looks *looks, const struct props *effect,
                         const struct props *earlier, const struct section *section,
                         enum effect_use use)
{
	CLEAR_WITH(props_clear) struct props inherited = { 0 }, given = { 0 };
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct report *report = looks->builder->report;

	take_effect_keys(&given, &section->latest);
	if (!effect || !quota_take(&looks->keys, props_size(effect) + props_size(&section->keys),
	                           section->latest_origin, report)) {
		effect_config_check_values(&given, use, report);
		return false;
	}
	effect_config_override(&inherited, effect);
	take_effect_keys(&inherited, earlier);
	return effect_config_parse(&inherited, &given, use, section->latest_origin, &config,
	                           report) >= 0;
}

static void resolve_effect(struct looks *looks, size_t index, struct origin from);

/* The keys of an effect that a section names; NULL if it is unknown or broken. */
static const struct props *refer_to_effect(struct looks *looks, const char *name,
                                           struct origin origin)
{
	const struct name *effect = builder_refer(looks->builder, SECTION_EFFECT, name, origin);

	if (!effect)
		return NULL;
	resolve_effect(looks, effect->index, origin);
	if (!looks->usable[effect->index])
		return NULL;
	return &looks->builder->board->effects[effect->index].keys;
}

static bool inherit(struct looks *looks, const struct section *section, struct props *keys)
{
	static const struct props nothing;
	const struct prop *based_on = props_find(&section->keys, "based-on");
	const struct prop *type = props_find(&section->keys, "type");
	const struct props *parent =
		based_on ? refer_to_effect(looks, based_on->value, based_on->origin) : &nothing;

	if (based_on && type) {
		report_error(
			looks->builder->report, based_on->origin,
			"'based-on' would not be used: the 'type' at %s:%u starts afresh; give one",
			type->origin.file, type->origin.line);
		parent = NULL;
	}
	if (!check_config(looks, parent, &section->earlier, section, USE_DEFINITION))
		return false;
	effect_config_override(keys, parent);
	effect_config_override(keys, &section->keys);
	props_remove(keys, "based-on");
	return true;
}

static void resolve_effect(struct looks *looks, size_t index, struct origin from)
{
	if (!walk_enter(&looks->walk, index, from, looks->builder->report))
		return;
	looks->usable[index] = inherit(looks, &looks->walk.sections->items[index],
	                               &looks->builder->board->effects[index].keys);
	walk_leave(&looks->walk);
}

/* A later file cannot take a key away, so it may leave an earlier one's without a use. */
static void drop_outdated_keys(struct looks *looks, const struct props *effect,
                               const struct section *section, enum effect_use use,
                               struct props *keys)
{
	CLEAR_WITH(report_clear) struct report unheard = { 0 };
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct report *report = looks->builder->report;

	if (!quota_take(&looks->keys, props_size(effect), section->latest_origin, report) ||
	    effect_config_parse(effect, keys, use, section->latest_origin, &config, &unheard) >= 0)
		return;
	for (size_t i = keys->count; i-- > 0;) {
		struct prop prop = keys->items[i];

		if (props_find(&section->latest, prop.key) ||
		    !effect_config_ignores(&config, prop.key))
			continue;
		report_note(
			report, prop.origin,
			"'%s' is left out: with the section at %s:%u, the effect does not use it",
			prop.key, section->latest_origin.file, section->latest_origin.line);
		props_remove(keys, prop.key);
	}
}

/* A description or a fade alone must not light a zone. */
static bool implies_effect(const struct props *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (choice_find("description|fade", keys->items[i].key) < 0)
			return true;
	return false;
}

static void build_show(struct looks *looks, const struct section *section, enum effect_use use,
                       struct placed_effect *show)
{
	struct target_section parsed = { 0 };

	(void)keys_apply(use == USE_ZONE ? zone_keys : cue_keys, &section->keys, section->origin,
	                 &parsed, looks->builder->report);
	*show = (struct placed_effect){
		.name = section->name,
		.target = use == USE_ZONE ? section->name : parsed.target,
		.effect = parsed.effect,
		.origin = section->latest_origin,
	};
	take_effect_keys(&show->keys, &section->keys);
	if (!show->effect && implies_effect(&show->keys))
		show->effect = "solid";
	if (!show->effect)
		return;

	const struct props *effect =
		refer_to_effect(looks, show->effect, section_key_origin(section, "effect"));

	if (effect && section->earlier.count > 0)
		drop_outdated_keys(looks, effect, section, use, &show->keys);
	(void)check_config(looks, effect, &show->keys, section, use);
}

void build_effects(struct builder *builder)
{
	const struct section_list *effects = builder_sections(builder, SECTION_EFFECT);
	const struct section_list *zones = builder_sections(builder, SECTION_ZONE);
	const struct section_list *cues = builder_sections(builder, SECTION_CUE);
	CLEANUP(free) size_t *heights = NEW(size_t, effects->count);
	CLEANUP(free) bool *usable = NEW(bool, effects->count);
	struct looks looks = {
		.builder = builder,
		.walk = { .sections = effects, .heights = heights },
		.usable = usable,
		.keys = { "effects, zones and cues", "bytes of keys, inherited ones included",
		          MAX_KEY_BYTES },
	};
	struct quota cued = { "the cues", "LEDs", .limit = MAX_CUED_LEDS };
	struct board *board = builder->board;

	board->effects = NEW(struct board_effect, effects->count);
	board->effect_count = effects->count;
	board->cues = NEW(struct placed_effect, cues->count);
	board->cue_count = cues->count;

	for (size_t i = 0; i < effects->count; i++) {
		board->effects[i].name = effects->items[i].name;
		resolve_effect(&looks, i, effects->items[i].origin);
	}
	for (size_t i = 0; i < zones->count; i++)
		build_show(&looks, &zones->items[i], USE_ZONE, &board->zones[i].base);
	for (size_t i = 0; i < cues->count; i++) {
		CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };

		build_show(&looks, &cues->items[i], USE_LAYER, &board->cues[i]);
		builder_resolve(builder, board->cues[i].target,
		                section_key_origin(&cues->items[i], "target"), &cued, &leds);
	}
}
