#include "lib/effects/effect-config.h"

#include <errno.h>
#include <string.h>

#include "lib/effects/beats.h"
#include "lib/effects/step-key.h"
#include "lib/util/memory.h"

/* Why the other keys leave this key without a use, or NULL if it has one. */
static const char *why_unused(const struct effect *effect, const char *key)
{
	if (strcmp(key, "color") == 0 && !effect_uses_color(effect))
		return "the word 'color' is not among this effect's colours";
	if (strcmp(key, "depth") == 0 && effect->modulate == MODULATE_NONE)
		return "it goes with modulate";
	if (strcmp(key, "depth") == 0 && effect->modulate == MODULATE_LINE_IN)
		return "line-in always has full depth";
	if (strcmp(key, "end") == 0 && effect->repeat == 0)
		return "it goes with repeat";
	if (strcmp(key, "sync") == 0 && !effect_has_turns(effect))
		return "this effect has no turns to keep in step";
	return effect->type->why_unused ? effect->type->why_unused(effect, key) : NULL;
}

bool effect_config_takes(const struct effect_config *config, const struct key *key)
{
	/* Every type accepts `speed`, but it is offered only where it changes something. */
	if (strcmp(key->name, "speed") == 0)
		return effect_uses_speed(&config->effect);
	return (key->scope & USE_DEFINITION) && key->type != &key_name &&
	       strcmp(key->name, "description") != 0 && !why_unused(&config->effect, key->name);
}

bool effect_config_ignores(const struct effect_config *config, const char *name)
{
	const struct effect *effect = &config->effect;

	return effect->type &&
	       (!keys_find(effect_keys(effect->type), name) || why_unused(effect, name));
}

static const struct effect_type *find_type(const struct props *keys, enum effect_use use,
                                           struct origin origin, struct report *report)
{
	const struct prop *prop = props_find(keys, "type");
	char known[128] = "";

	if (prop && effect_find_type(prop->value))
		return effect_find_type(prop->value);
	for (size_t i = 0; effect_types[i]; i++)
		text_append(known, sizeof(known), "%s%s", i > 0 ? ", " : "", effect_types[i]->name);
	if (prop)
		report_error(
			report, prop->origin,
			"unknown type '%s'; the types are %s; if it names an effect, write '%s = %s'",
			EXCERPT(prop->value), known, use == USE_DEFINITION ? "based-on" : "effect",
			EXCERPT(prop->value));
	else
		report_error(report, origin, "this effect needs 'based-on', or a 'type': %s",
		             known);
	return NULL;
}

/* Explains why a key cannot be given here. `type` is NULL if it is unknown. */
static int refuse_key(const char *name, const struct effect_type *type, enum effect_use use,
                      struct problem *problem)
{
	const struct key *key = keys_find(effect_keys(NULL), name);
	struct suggestion suggestion = { .word = name };
	char takes[400] = "this takes";

	for (const struct key *other = effect_keys(type); other->name; other++)
		if ((other->scope & use) && other->type != &key_name)
			text_append(takes, sizeof(takes), " %s", other->name);
	if (!key) {
		keys_suggest(effect_keys(NULL), &suggestion);
		describe_unknown(problem, "key", &suggestion, takes);
	} else if (type && (key->scope & use)) {
		problem_describe(problem, "an effect of type %s does not use '%s'; %s", type->name,
		                 name, takes);
	} else {
		problem_describe(problem, "'%s' is only for %s; %s", name,
		                 key->scope == USE_DEFINITION  ? "an [effect] section"
		                 : key->scope & USE_DEFINITION ? "effects"
		                                               : "layers and cues",
		                 takes);
	}
	return -EINVAL;
}

int effect_check_number(const char *key, struct problem *problem)
{
	if (key_frame_number(key) > EFFECT_MAX_FRAMES)
		return problem_set(problem, -EINVAL, "%s is past the limit of %d frames", key,
		                   EFFECT_MAX_FRAMES);
	if (key_number("step-N", key) > EFFECT_MAX_STEPS)
		return problem_set(problem, -EINVAL, "%s is past the limit of %d steps", key,
		                   EFFECT_MAX_STEPS);
	return 0;
}

static int parse_frame(const struct palettes *palettes, const struct key *key,
                       const struct prop *prop, void *object, struct problem *problem)
{
	struct palette_list *frames = (void *)((char *)object + key->offset);
	struct key numbered = { .name = prop->key, .type = key->type };
	unsigned number = key_frame_number(prop->key);

	while (frames->count < number)
		(void)APPEND(frames->items, frames->count);
	return palettes_parse_key(palettes, &numbered, prop->value, &frames->items[number - 1],
	                          problem);
}

static int parse_step(const struct prop *prop, struct effect *effect, struct problem *problem)
{
	struct key numbered = { .name = prop->key, .type = &key_step };
	unsigned number = key_number("step-N", prop->key);

	while (effect->step_count < number)
		(void)APPEND(effect->steps, effect->step_count);

	int r = key_parse(&numbered, prop->value, &effect->steps[number - 1], problem);

	effect->steps[number - 1].origin = prop->origin;
	return r;
}

static bool is_own_key(const struct effect_type *type, const char *name)
{
	return type->keys && keys_find(type->keys, name);
}

static bool accepts_key(const struct effect_type *type, const char *name, enum effect_use use)
{
	const struct key *key = keys_find(effect_keys(type), name);

	return key && (key->scope & use);
}

static int parse_prop(const struct palettes *palettes, const struct prop *prop, enum effect_use use,
                      struct effect_config *config, struct problem *problem)
{
	const struct effect_type *type = config->effect.type;

	if (!accepts_key(type, prop->key, use))
		return refuse_key(prop->key, type, use, problem);

	const struct key *key = keys_find(effect_keys(type), prop->key);
	void *object = is_own_key(type, prop->key) ? config->effect.data : config;

	if (effect_check_number(prop->key, problem) < 0)
		return -EINVAL;
	if (key->type == &key_step)
		return parse_step(prop, &config->effect, problem);
	if (key->type == &key_color || key->type == &key_colors)
		config->colors = *prop;
	if (key->type == &key_frame)
		return parse_frame(palettes, key, prop, object, problem);
	if (key->type == &key_time && is_own_key(type, prop->key))
		return beats_parse_key(key, prop->value, object, &config->effect.in_beats, problem);
	return palettes_parse_key(palettes, key, prop->value, object, problem);
}

/* Parses a key as the first type that accepts it would. */
static int check_value(const struct palettes *palettes, const struct prop *prop,
                       enum effect_use use, struct problem *problem)
{
	for (size_t i = 0; effect_types[i]; i++) {
		if (!accepts_key(effect_types[i], prop->key, use))
			continue;

		CLEAR_WITH(effect_config_clear)
		struct effect_config config = effect_config_defaults(effect_types[i]);

		return parse_prop(palettes, prop, use, &config, problem);
	}
	return refuse_key(prop->key, NULL, use, problem);
}

void effect_config_check_values(const struct palettes *palettes, const struct props *given,
                                enum effect_use use, struct report *report)
{
	struct problem problem;

	for (size_t i = 0; i < given->count; i++)
		if (check_value(palettes, &given->items[i], use, &problem) < 0)
			report_error(report, given->items[i].origin, "%s", problem.text);
}

/* Reports each given key that has no use, or that is given together with its rival. */
static bool check_given(const struct props *given, const struct effect *effect,
                        struct report *report)
{
	bool good = true;

	for (size_t i = 0; i < given->count; i++) {
		const struct prop *prop = &given->items[i];
		const char *reason = why_unused(effect, prop->key);
		const char *rival = effect_key_rival(prop->key);
		const struct prop *other = rival ? props_find(given, rival) : NULL;

		if (reason)
			report_error(report, prop->origin, "'%s' would not be used: %s", prop->key,
			             reason);
		else if (other && other < prop)
			report_error(report, prop->origin,
			             "'%s' and '%s' replace each other; give one", rival,
			             prop->key);
		else
			continue;
		good = false;
	}
	return good;
}

int effect_config_parse(const struct palettes *palettes, const struct props *inherited,
                        const struct props *given, enum effect_use use, struct origin origin,
                        struct effect_config *config, struct report *report)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct problem problem;
	bool good = true;

	*config = (struct effect_config){ 0 };
	effect_config_override(&keys, inherited);
	effect_config_override(&keys, given);

	/* Drawn pixels have no effect of their own, so the simplest type holds their keys. */
	const struct effect_type *type = use == USE_PIXELS ? effect_find_type("solid")
	                                                   : find_type(&keys, use, origin, report);

	if (!type) {
		effect_config_check_values(palettes, given, use, report);
		return -EINVAL;
	}
	*config = effect_config_defaults(type);
	if (props_size(&keys) > EFFECT_MAX_BYTES) {
		report_error(report, origin, "this effect's keys are past the limit of %d KiB",
		             EFFECT_MAX_BYTES >> 10);
		return -E2BIG;
	}

	for (size_t i = 0; i < keys.count; i++) {
		if (parse_prop(palettes, &keys.items[i], use, config, &problem) < 0) {
			report_error(report, origin.file ? keys.items[i].origin : origin, "%s",
			             problem.text);
			good = false;
		}
	}
	if (!good || !check_given(given, &config->effect, report))
		return -EINVAL;
	if (type->check && type->check(&config->effect, &problem) < 0) {
		report_error(report, origin, "%s", problem.text);
		return -EINVAL;
	}
	effect_prepare(&config->effect);
	return 0;
}

void effect_config_clear(struct effect_config *config)
{
	effect_clear(&config->effect);
}

static void print_key(FILE *out, const char *indent, const struct key *key, const char *name,
                      const char *text)
{
	if (!text)
		return;
	(void)fprintf(out, "%s%s = ", indent, name);
	key_print(key, text, out);
	(void)fputc('\n', out);
}

static void print_numbered(FILE *out, const char *indent, const struct key *key,
                           const struct props *keys)
{
	for (unsigned number = 1; number <= MAX(EFFECT_MAX_FRAMES, EFFECT_MAX_STEPS); number++) {
		struct word name = key_spell(key, number);

		print_key(out, indent, key, name.text, props_get(keys, name.text));
	}
}

/* Unless a sequence is given a colour, its steps keep their own. */
static const char *fallback_of(const struct effect *effect, const struct key *key)
{
	return effect->step_count > 0 && key->type == &key_color ? NULL : key->fallback;
}

void effect_config_print(const struct effect_config *config, const struct props *keys,
                         enum effect_use use, const char *indent, FILE *out)
{
	for (const struct key *key = effect_keys(config->effect.type); key->name; key++) {
		if (!(key->scope & use) || why_unused(&config->effect, key->name) ||
		    (key->rival && props_find(keys, key->rival)))
			continue;
		if (key_is_numbered(key))
			print_numbered(out, indent, key, keys);
		else if (strcmp(key->name, "type") == 0)
			print_key(out, indent, key, key->name, config->effect.type->name);
		else
			print_key(out, indent, key, key->name,
			          props_get(keys, key->name) ?: fallback_of(&config->effect, key));
	}
}
