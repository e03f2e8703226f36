#include "lib/board/sections/effect.h"

#include <errno.h>

#include "lib/board/sections/input.h"
#include "lib/board/sections/palette.h"
#include "lib/effects/step-key.h"
#include "lib/effects/steps.h"
#include "lib/rules/reference.h"
#include "lib/value/color-value.h"

/* The Effects property must fit a D-Bus message. Inherited keys count again for each heir. */
#define MAX_KEY_BYTES (4 << 20)

static struct board_effects *effects_of(const struct builder *builder)
{
	return document_list(&builder->board->document, "effect")->data;
}

void take_effect_keys(struct props *keys, const struct props *from)
{
	CLEAR_WITH(props_clear) struct props chosen = { 0 };

	for (size_t i = 0; i < from->count; i++)
		if (keys_find(effect_keys(NULL), from->items[i].key))
			*APPEND(chosen.items, chosen.count) = from->items[i];
	effect_config_override(keys, &chosen);
}

bool builder_count_effect_keys(struct builder *builder, size_t bytes, struct origin origin)
{
	return quota_take(&effects_of(builder)->key_bytes, bytes, origin, builder->report);
}

/* Looks up the input that `modulate` names, if it names one. */
static int find_input(const struct board *board, struct effect *effect, struct problem *problem)
{
	/* A file may have had an input of this name before the level existed. */
	if (effect->modulate == MODULATE_KICK && names_find(&board_inputs(board)->names, "kick")) {
		effect->modulate = MODULATE_INPUT;
		effect->input_name = "kick";
	}
	if (effect->modulate != MODULATE_INPUT)
		return 0;

	const struct name *input = names_find(&board_inputs(board)->names, effect->input_name);

	if (!input)
		return problem_set(
			problem, -EINVAL,
			"modulate: '%s' is not none, level, bass, mid, treble, beat, kick or line-in, nor the name of an input",
			EXCERPT(effect->input_name));
	effect->input = input->index;
	return 0;
}

/* -ECANCELED if the effect has a mistake of its own, which has been reported. */
static int find_step_effect(const void *board, const char *name, const struct props *given,
                            const struct props **ret, struct problem *problem)
{
	const struct board_effect *effect = board_find_effect(board, name, problem);

	if (!effect)
		return -EINVAL;
	if (!effect->is_valid)
		return problem_set(problem, -ECANCELED, "'%s' cannot be a step until it is mended",
		                   effect->name);
	*ret = board_inherited_keys(effect, given);
	return 0;
}

static int find_steps(const struct board *board, struct effect_config *config,
                      struct origin *culprit, struct problem *problem)
{
	struct step_library library = { board_palettes(board), find_step_effect, board };

	return steps_link(&library, config, culprit, problem);
}

bool builder_check_effect_keys(struct builder *builder, const struct props *effect,
                               const struct props *earlier, const struct section *section,
                               enum effect_use use)
{
	CLEAR_WITH(props_clear) struct props inherited = { 0 }, given = { 0 };
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct report *report = builder->report;

	take_effect_keys(&given, &section->latest);
	if (!effect ||
	    !builder_count_effect_keys(builder, props_size(effect) + props_size(&section->keys),
	                               section->latest_origin)) {
		effect_config_check_values(board_palettes(builder->board), &given, use, report);
		return false;
	}
	effect_config_override(&inherited, effect);
	take_effect_keys(&inherited, earlier);
	if (effect_config_parse(board_palettes(builder->board), &inherited, &given, use,
	                        section->latest_origin, &config, report) < 0)
		return false;

	struct problem problem;
	struct origin culprit = section_key_origin(section, "modulate");
	int r = find_input(builder->board, &config.effect, &problem);

	if (r >= 0)
		r = find_steps(builder->board, &config, &culprit, &problem);
	if (r < 0 && r != -ECANCELED)
		report_error(report, culprit.file ? culprit : section->latest_origin, "%s",
		             problem.text);
	return builder_count_effect_keys(builder, config.step_bytes, section->latest_origin) &&
	       r >= 0;
}

static const struct props *keys_if_valid(const struct builder *builder, const struct name *name)
{
	const struct board_effect *effect = name ? &effects_of(builder)->items[name->index] : NULL;

	return effect && effect->is_valid ? &effect->keys : NULL;
}

const struct props *builder_refer_to_effect(struct builder *builder, const char *name,
                                            struct origin origin)
{
	return keys_if_valid(builder, builder_refer(builder, "effect", name, origin));
}

static void resolve(struct builder *builder, struct walk *walk, size_t index, struct origin from);

/* Resolves the effects that a section's steps name. The walk finds one that contains itself. */
static void resolve_steps(struct builder *builder, struct walk *walk, const struct props *keys)
{
	for (size_t i = 0; i < keys->count; i++) {
		const struct prop *prop = &keys->items[i];
		CLEAR_WITH(step_clear_words) struct step step = { 0 };
		struct problem unused;

		if (key_number("step-N", prop->key) == 0 ||
		    key_step.parse(NULL, prop->value, &step, &unused) < 0)
			continue;

		const struct name *found = section_find(walk->sections, step.name, true, &unused);

		if (found)
			resolve(builder, walk, found->index, prop->origin);
	}
}

/* Merges an effect's keys with its parent's, after doing the same for the parent. */
static void resolve(struct builder *builder, struct walk *walk, size_t index, struct origin from)
{
	const struct section *section = &walk->sections->items[index];
	struct board_effect *effect = &effects_of(builder)->items[index];
	const struct prop *based_on = props_find(&section->keys, "based-on");
	const struct prop *type = props_find(&section->keys, "type");
	const struct props *parent = &(struct props){ 0 };

	if (!walk_enter(walk, index, from, builder->report))
		return;
	if (based_on) {
		const struct name *found =
			builder_refer(builder, "effect", based_on->value, based_on->origin);

		if (found)
			resolve(builder, walk, found->index, based_on->origin);
		parent = keys_if_valid(builder, found);
	}
	resolve_steps(builder, walk, &section->keys);
	if (based_on && type) {
		report_error(
			builder->report, based_on->origin,
			"'based-on' would not be used: the 'type' at %s:%u starts afresh; give one",
			type->origin.file, type->origin.line);
		parent = NULL;
	}
	effect->is_valid = builder_check_effect_keys(builder, parent, &section->earlier, section,
	                                             USE_DEFINITION);
	if (effect->is_valid) {
		effect_config_override(&effect->keys, parent);
		effect_config_override(&effect->keys, &section->keys);
		props_remove(&effect->keys, "based-on");
	}
	walk_leave(walk);
}

static void build(struct builder *builder, struct section_list *list)
{
	CLEANUP(free) size_t *heights = NEW(size_t, list->count);
	struct walk walk = { .sections = list, .heights = heights };
	struct board_effects *effects = list->data;

	*effects = (struct board_effects){
		.items = NEW(struct board_effect, list->count),
		.count = list->count,
		.key_bytes = { "effects, zones and cues", "bytes of keys, inherited ones included",
		               MAX_KEY_BYTES },
	};
	for (size_t i = 0; i < list->count; i++) {
		effects->items[i].name = list->items[i].name;
		effects->items[i].rank = list->items[i].rank;
	}
	for (size_t i = 0; i < list->count; i++)
		resolve(builder, &walk, i, list->items[i].origin);
}

void note_odd_colors(const struct props *keys, struct report *report)
{
	struct problem problem;

	for (size_t i = 0; i < keys->count; i++) {
		const struct prop *prop = &keys->items[i];
		const struct key *key = keys_find(effect_keys(NULL), prop->key);

		if (key && (key->type->traits & KEY_TAKES_COLORS) && key->type != &key_step &&
		    colors_are_doubtful(prop->value, &problem))
			report_note(report, prop->origin, "%s: %s", prop->key, problem.text);
	}
}

/* Whether this is `solid`, and a file has redefined it so that it is not a still colour. */
static bool is_moving_solid(const struct board_effect *effect)
{
	return text_equal(effect->name, "solid") &&
	       (!text_equal(props_get(&effect->keys, "type") ?: "", "solid") ||
	        props_find(&effect->keys, "modulate") || props_find(&effect->keys, "repeat"));
}

/* Other keys refuse a `$NAME` here, but a text would show it as it is written. */
static void note_references(const struct builder *builder, const struct props *keys)
{
	struct reference reference;

	for (size_t i = 0; i < keys->count; i++) {
		const struct prop *prop = &keys->items[i];

		if ((text_equal(prop->key, "text") || key_number("step-N", prop->key) > 0) &&
		    reference_find(prop->value, board_inputs(builder->board), &reference))
			report_note(
				builder->report, prop->origin,
				"'%.*s' is plain text in an [effect]; for the input's value, give '%s' in a zone or a cue",
				(int)(reference.end - reference.start), reference.start, prop->key);
	}
}

static void add_notes(struct builder *builder, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		note_odd_colors(&list->items[i].keys, builder->report);
		note_references(builder, &list->items[i].keys);
		if (is_moving_solid(&effects_of(builder)->items[i]))
			report_note(
				builder->report, list->items[i].latest_origin,
				"'solid' with only a colour stays still, since SetColor relies on it; give this effect another name");
	}
}

static void clear(struct section_list *list)
{
	struct board_effects *effects = list->data;

	for (size_t i = 0; i < effects->count; i++)
		props_clear(&effects->items[i].keys);
	free(effects->items);
}

static void describe_unknown_effect(struct problem *problem, const struct suggestion *suggestion)
{
	const char *name = suggestion->word;

	if (effect_find_type(name))
		problem_describe(problem,
		                 "unknown effect '%s'; that is a type, so write 'type = %s'", name,
		                 name);
	else
		describe_unknown(problem, "effect", suggestion, "'isledctl effects' lists them");
}

const struct section_type effect_section = {
	.word = "effect",
	.limit = CONFIG_MAX_SECTIONS,
	.data_size = sizeof(struct board_effects),
	.takes_effect_keys = true,
	.build = build,
	.add_notes = add_notes,
	.clear = clear,
	.describe_unknown = describe_unknown_effect,
};

const struct board_effect *board_find_effect(const struct board *board, const char *name,
                                             struct problem *problem)
{
	const struct name *found =
		section_find(document_list(&board->document, "effect"), name, true, problem);

	return found ? &board_effects(board)->items[found->index] : NULL;
}

bool board_effect_is_same(const struct board *before, const struct board *after, const char *name)
{
	struct problem unused;
	const struct board_effect *was = board_find_effect(before, name, &unused);
	const struct board_effect *is = board_find_effect(after, name, &unused);

	return was && is && props_equal(&was->keys, &is->keys, "description");
}

static bool asks_only_for_color(const struct props *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (is_effect_key(keys->items[i].key) &&
		    choice_find("color|colors|brightness|description", keys->items[i].key) < 0)
			return false;
	return props_find(keys, "color") || props_find(keys, "colors");
}

const struct props *board_inherited_keys(const struct board_effect *effect,
                                         const struct props *keys)
{
	static struct prop type = { .key = "type", .value = "solid" };
	static const struct props still = { &type, 1 };

	return is_moving_solid(effect) && asks_only_for_color(keys) ? &still : &effect->keys;
}

int board_make_config(const struct board *board, const char *effect, const struct props *keys,
                      enum effect_use use, struct effect_config *config, struct problem *problem)
{
	static const struct board_effect pixels = { .name = "" };
	CLEAR_WITH(report_clear) struct report report = { 0 };
	const struct board_effect *found =
		use == USE_PIXELS ? &pixels : board_find_effect(board, effect, problem);

	*config = (struct effect_config){ 0 };
	if (!found)
		return -ENOENT;

	int r = effect_config_parse(board_palettes(board), board_inherited_keys(found, keys), keys,
	                            use, (struct origin){ 0 }, config, &report);

	if (r < 0)
		return problem_set(problem, r, "%s", report.findings[0].text);
	r = find_input(board, &config->effect, problem);
	return r < 0 ? r : find_steps(board, config, &(struct origin){ 0 }, problem);
}
