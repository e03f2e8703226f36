#include "lib/effects/effect-config.h"

#include <errno.h>
#include <string.h>

#include "lib/util/memory.h"

static const char *rival_of(const char *key)
{
	static const char *const pairs[] = { "color", "colors", "value", "input" };

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		if (strcmp(key, pairs[i]) == 0)
			return pairs[i ^ 1];
	return NULL;
}

bool effect_config_replaces(const struct props *keys, const char *name)
{
	return rival_of(name) && props_find(keys, rival_of(name));
}

bool is_effect_key(const char *name)
{
	const struct key *key = keys_find(effect_keys, name);

	return key && (key->scope & USE_DEFINITION);
}

/* Keeps what says where and how an effect shows, such as `target` and `priority`. */
static void forget_effect(struct props *keys)
{
	size_t kept = 0;

	for (size_t i = 0; i < keys->count; i++)
		if (!is_effect_key(keys->items[i].key) && strcmp(keys->items[i].key, "effect") != 0)
			keys->items[kept++] = keys->items[i];
	keys->count = kept;
}

void effect_config_override(struct props *keys, const struct props *given)
{
	if (props_find(given, "type"))
		forget_effect(keys);
	for (size_t i = 0; i < given->count; i++)
		if (rival_of(given->items[i].key))
			props_remove(keys, rival_of(given->items[i].key));
	for (size_t i = 0; i < given->count && keys->count > 0; i++)
		props_remove(keys, given->items[i].key);
	for (size_t i = 0; i < given->count; i++)
		*APPEND(keys->items, keys->count) = given->items[i];
}

static bool mentions_color(const struct palette *palette)
{
	for (size_t i = 0; i < palette->count; i++)
		if (palette->stops[i].is_color_key)
			return true;
	return false;
}

/* An unknown type, NULL, may take anything. */
static bool type_takes(const struct effect_type *type, const struct key *key)
{
	return !type || !key->types || choice_find(key->types, type->name) >= 0;
}

static bool uses_color(const struct effect *effect)
{
	for (size_t i = 0; i < effect->frame_count; i++)
		if (mentions_color(&effect->frames[i]))
			return true;
	return mentions_color(&effect->keys) ||
	       type_takes(effect->type, keys_find(effect_keys, "colors"));
}

/* Why a key of the effect's type would change nothing, as its other keys stand; or NULL. */
static const char *why_unused(const struct effect *effect, const char *key)
{
	bool holds = effect->hold == USEC_NEVER;
	const struct {
		const char *key;
		bool unused;
		const char *reason;
	} rules[] = {
		{ "color", !uses_color(effect),
		  "the word 'color' is not among this effect's colours" },
		{ "direction", effect->type == &effect_keyframes && effect->spread == 0,
		  "it goes with spread" },
		{ "direction", effect->type == &effect_solid && effect->colors.count < 2,
		  "it goes with several colors" },
		{ "depth", effect->modulate == MODULATE_NONE, "it goes with modulate" },
		{ "depth", effect->modulate == MODULATE_LINE_IN, "line-in always has full depth" },
		{ "peak-hold", effect->input == INPUT_NONE, "it goes with input" },
		{ "frame-time", effect->advance != ADVANCE_TIME, "it goes with advance = time" },
		{ "repeat", effect->advance == ADVANCE_LINE_IN,
		  "line-in plays frames in no order" },
		{ "repeat", holds, "hold = forever never ends a breath" },
		{ "fall", holds, "hold = forever never ends a breath" },
		{ "rest", holds, "hold = forever never ends a breath" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (rules[i].unused && strcmp(rules[i].key, key) == 0)
			return rules[i].reason;
	return NULL;
}

/* Every type accepts `speed`, but it is no use to offer it where there is no time to divide. */
static bool has_pace(const struct effect *effect)
{
	return (effect->type->cycle && effect->advance == ADVANCE_TIME) || effect->repeat > 0 ||
	       effect->peak_hold > 0;
}

bool effect_config_takes(const struct effect_config *config, const struct key *key)
{
	if (strcmp(key->name, "speed") == 0)
		return has_pace(&config->effect);
	return (key->scope & USE_DEFINITION) && key->type != &key_name && key->type != &key_text &&
	       type_takes(config->effect.type, key) && !why_unused(&config->effect, key->name);
}

bool effect_config_ignores(const struct effect_config *config, const char *name)
{
	return config->effect.type &&
	       (!type_takes(config->effect.type, keys_find(effect_keys, name)) ||
	        why_unused(&config->effect, name));
}

const struct effect_type *effect_find_type(const char *name)
{
	const struct effect_type *const *type = effect_types;

	while (*type && !text_equal(name, (*type)->name))
		type++;
	return *type;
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

static int refuse_key(const char *name, const struct key *key, const struct effect_type *type,
                      enum effect_use use, struct problem *problem)
{
	struct suggestion suggestion = { .word = name };
	char takes[400] = "this takes";

	for (const struct key *other = effect_keys; other->name; other++)
		if ((other->scope & use) && type_takes(type, other) && other->type != &key_name)
			text_append(takes, sizeof(takes), " %s", other->name);
	if (!key) {
		keys_suggest(effect_keys, &suggestion);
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

static int parse_prop(const struct prop *prop, enum effect_use use, struct effect_config *config,
                      struct problem *problem)
{
	const struct key *key = keys_find(effect_keys, prop->key);
	struct effect *effect = &config->effect;

	if (!key || !(key->scope & use) || !type_takes(effect->type, key))
		return refuse_key(prop->key, key, effect->type, use, problem);
	if (key->type != &key_frame)
		return key_parse(key, prop->value, config, problem);

	unsigned number = key_frame_number(prop->key);
	struct key numbered = *key;

	if (number > EFFECT_MAX_FRAMES)
		return problem_set(problem, -EINVAL, "%s is past the limit of %d frames", prop->key,
		                   EFFECT_MAX_FRAMES);
	while (effect->frame_count < number)
		(void)APPEND(effect->frames, effect->frame_count);
	numbered.name = prop->key;
	return key_parse(&numbered, prop->value, &effect->frames[number - 1], problem);
}

/* What no one key shows. */
static int check_whole(const struct effect *effect, struct problem *problem)
{
	if (effect->type == &effect_keyframes && effect->keys.count == 0)
		return problem_set(problem, -EINVAL,
		                   "keyframes need 'keys', such as 'keys = 0%% red, 50%% blue'");
	if (effect->type == &effect_frames && effect->frame_count == 0)
		return problem_set(problem, -EINVAL,
		                   "frames need 'frame-1', such as 'frame-1 = red off'");
	for (size_t i = 0; i < effect->frame_count; i++)
		if (effect->frames[i].count == 0)
			return problem_set(
				problem, -EINVAL,
				"frame-%zu is missing; frames are numbered from 1 without a gap",
				i + 1);
	if (effect->type == &effect_breathe && effect_cycle(effect) == 0)
		return problem_set(problem, -EINVAL,
		                   "rise, hold, fall and rest are all 0; give one a time");
	if (effect->low >= effect->high)
		return problem_set(problem, -EINVAL, "low must be below high");
	if (effect->low >= LEVELS_HIGH_HZ || effect->high <= LEVELS_LOW_HZ)
		return problem_set(problem, -EINVAL,
		                   "low and high must take in some of 40Hz to 16kHz");
	if (effect_uses_line_in(effect) && effect->offload == OFFLOAD_NEVER &&
	    effect->advance != ADVANCE_TIME)
		return problem_set(
			problem, -EINVAL,
			"only the chip can do advance = line-in; leave out offload = never");
	return 0;
}

static bool check_given(const struct props *given, const struct effect *effect,
                        struct report *report)
{
	bool good = true;

	for (size_t i = 0; i < given->count; i++) {
		const struct prop *prop = &given->items[i];
		const char *reason = why_unused(effect, prop->key), *rival = rival_of(prop->key);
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

static struct effect_config default_config(void)
{
	static struct effect_config defaults;

	if (defaults.layer.priority == 0)
		keys_set_defaults(effect_keys, &defaults);
	return defaults;
}

void effect_config_check_values(const struct props *given, enum effect_use use,
                                struct report *report)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct problem problem;

	for (size_t i = 0; i < given->count; i++)
		if (parse_prop(&given->items[i], use, &config, &problem) < 0)
			report_error(report, given->items[i].origin, "%s", problem.text);
}

int effect_config_parse(const struct props *inherited, const struct props *given,
                        enum effect_use use, struct origin origin, struct effect_config *config,
                        struct report *report)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct problem problem;
	bool good = true;

	*config = default_config();
	effect_config_override(&keys, inherited);
	effect_config_override(&keys, given);
	config->effect.type =
		use == USE_PIXELS ? &effect_solid : find_type(&keys, use, origin, report);
	if (!config->effect.type) {
		effect_config_check_values(given, use, report);
		return -EINVAL;
	}
	if (props_size(&keys) > EFFECT_MAX_BYTES) {
		report_error(report, origin, "this effect's keys are past the limit of %d KiB",
		             EFFECT_MAX_BYTES >> 10);
		return -E2BIG;
	}

	for (size_t i = 0; i < keys.count; i++) {
		if (parse_prop(&keys.items[i], use, config, &problem) < 0) {
			report_error(report, origin.file ? keys.items[i].origin : origin, "%s",
			             problem.text);
			good = false;
		}
	}
	if (!good || !check_given(given, &config->effect, report))
		return -EINVAL;
	if (check_whole(&config->effect, &problem) < 0) {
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

void effect_config_print(const struct effect_config *config, const struct props *keys,
                         enum effect_use use, const char *indent, FILE *out)
{
	for (const struct key *key = effect_keys; key->name; key++) {
		const char *text = props_get(keys, key->name) ?: key->fallback;

		if (!(key->scope & use) || effect_config_ignores(config, key->name) ||
		    effect_config_replaces(keys, key->name))
			continue;
		print_key(out, indent, key, key->name,
		          strcmp(key->name, "type") == 0 ? config->effect.type->name : text);
		for (size_t i = 0; key->type == &key_frame && i < config->effect.frame_count; i++) {
			CLEANUP(free) char *name = xasprintf("frame-%zu", i + 1);

			print_key(out, indent, key, name, props_get(keys, name));
		}
	}
}
