/* A test checks docs/effects.md against these tables and those of the types. */
#include "lib/effects/effect-keys.h"

#include <errno.h>
#include <string.h>

#include "lib/effects/type-table.h"
#include "lib/util/memory.h"

/* Fills a whole struct effect, since a word that is none of the choices names an input. */
static int parse_modulate(const struct key *key, const char *text, void *field,
                          struct problem *problem UNUSED)
{
	struct effect *effect = field;
	int choice = choice_find(key->choices, text);

	effect->modulate = choice < 0 ? MODULATE_INPUT : (enum modulate)choice;
	effect->input_name = choice < 0 ? text : NULL;
	effect->input_level = 1;
	return 0;
}

static int parse_stays(const struct key *key, const char *text, void *field,
                       struct problem *problem)
{
	unsigned stays = 0;
	struct word word;

	for (const char *cursor = text;
	     !text_equal(text, "no") && list_next(&cursor, false, &word);) {
		int choice = choice_find(key->choices, word.text);

		if (choice < 0)
			return problem_set(problem, -EINVAL, "'%s' is not sleep, exit or off",
			                   EXCERPT(word.text));
		stays |= 1U << choice;
	}
	*(unsigned *)field = stays;
	return 0;
}

static const struct key_type key_modulate = { .parse = parse_modulate, .print = key_print_lower };
static const struct key_type key_stays = { .parse = parse_stays,
	                                   .traits = KEY_IS_LIST,
	                                   .description = "any of sleep, exit and off, or no",
	                                   .print = key_print_lower };

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct effect_config, member)
#define ANY_LAYER (USE_LAYER | USE_PIXELS)

/* A type's own keys are listed between these two tables. */
static const struct key leading_keys[] = {
	{ "type",        &key_name,   FIELD(type),                         .scope = USE_ANY_EFFECT },
	{ "based-on",    &key_name,   FIELD(based_on),                     .scope = USE_DEFINITION },
	{ "description", &key_text,   FIELD(description),                  .scope = USE_ANY_EFFECT },
	{ "color",       &key_color,  FIELD(effect.color),      "white",   .scope = USE_ANY_EFFECT, .rival = "colors" },
	{ "colors",      &key_colors, FIELD(effect.colors),                .scope = USE_ANY_EFFECT | SHARED_COLORS, .rival = "color" },
	{ "background",  &key_stop,   FIELD(effect.given_background), "off", .scope = USE_ANY_EFFECT | SHARED_BACKGROUND },
	{ "direction",   &key_word,   FIELD(effect.direction),  "forward", .scope = USE_ANY_EFFECT | SHARED_DIRECTION, .choices = "forward|backward|left|right|up|down|in|out|clockwise|anticlockwise" },
	{ 0 },
};

static const struct key trailing_keys[] = {
	{ "speed",      &key_real,    FIELD(effect.speed),      "1",       .scope = USE_ANY_EFFECT, RANGE(UNIT_FRACTION, "0.01", "100") },
	{ "brightness", &key_real,    FIELD(effect.brightness), "100%",    .scope = USE_ANY_EFFECT | USE_PIXELS, PERCENTAGE },
	{ "repeat",     &key_count,   FIELD(effect.repeat),     "forever", .scope = USE_ANY_EFFECT, RANGE(UNIT_COUNT, "1", "1000000"), .special = "forever" },
	{ "end",        &key_word,    FIELD(effect.end),        "dark",    .scope = USE_ANY_EFFECT, .choices = "dark|hold" },
	{ "sync",       &key_boolean, FIELD(effect.sync),       "no",      .scope = USE_ANY_EFFECT },
	{ "modulate",   &key_modulate, FIELD(effect),           "none",    .scope = USE_ANY_EFFECT, .choices = "none|level|bass|mid|treble|beat|kick|line-in" },
	{ "depth",      &key_real,    FIELD(effect.depth),      "100%",    .scope = USE_ANY_EFFECT, PERCENTAGE },
	{ "offload",    &key_word,    FIELD(effect.offload),    "auto",    .scope = USE_ANY_EFFECT, .choices = "auto|never|require" },
	{ "priority",   &key_count,   FIELD(layer.priority),    "50",      .scope = ANY_LAYER, RANGE(UNIT_COUNT, "1", "100") },
	{ "duration",   &key_time,    FIELD(layer.duration),    "forever", .scope = ANY_LAYER, RANGE(UNIT_TIME, "0", "8760h"), .special = "forever" },
	{ "fade",       &key_time,    FIELD(layer.fade),        "0",       .scope = ANY_LAYER | USE_BASE | USE_ZONE, TIME_FROM("0") },
	{ "opacity",    &key_real,    FIELD(layer.opacity),     "100%",    .scope = ANY_LAYER, PERCENTAGE },
	{ "lease",      &key_boolean, FIELD(layer.lease),       "no",      .scope = ANY_LAYER },
	{ "stays",      &key_stays,   FIELD(layer.stays),       "no",      .scope = ANY_LAYER, .choices = "sleep|exit|off" },
	{ "silence",    &key_time,    FIELD(layer.silence),     "0",       .scope = ANY_LAYER, TIME_FROM("0") },
	{ 0 },
};
/* clang-format on */

struct key_table {
	const struct effect_type *type; /* NULL in the table for all types */
	struct key *rows;
	size_t count;
};

static void add_rows(struct key_table *table, const struct key *rows)
{
	unsigned unwanted = table->type ? SHARED_ALL & ~table->type->shared_keys : 0;

	for (const struct key *key = rows; key && key->name; key++) {
		/* Two types may each have a key of the same name. */
		if ((key->scope & unwanted) || keys_find(table->rows, key->name))
			continue;

		/* Append a new end row, and put the key where the old end row was. */
		(void)APPEND(table->rows, table->count);
		table->rows[table->count - 2] = *key;
		table->rows[table->count - 2].scope = key->scope ?: USE_ANY_EFFECT;
	}
}

static struct key_table build_table(const struct effect_type *type)
{
	struct key_table table = { .type = type };

	(void)APPEND(table.rows, table.count);
	add_rows(&table, leading_keys);
	for (size_t i = 0; effect_types[i]; i++)
		if (!type || type == effect_types[i])
			add_rows(&table, effect_types[i]->keys);
	add_rows(&table, trailing_keys);
	return table;
}

const struct key *effect_keys(const struct effect_type *type)
{
	static struct key_table *tables;
	static size_t count;

	for (size_t i = 0; i < count; i++)
		if (tables[i].type == type)
			return tables[i].rows;
	*APPEND(tables, count) = build_table(type);
	return tables[count - 1].rows;
}

struct effect_config effect_config_defaults(const struct effect_type *type)
{
	/* The common defaults are parsed only once, since every call needs them. */
	static struct effect_config common;

	if (common.layer.priority == 0) {
		keys_set_defaults(leading_keys, &common);
		keys_set_defaults(trailing_keys, &common);
	}

	struct effect_config config = common;

	config.effect.type = type;
	if (type->keys) {
		config.effect.data = xcalloc(1, type->data_size);
		keys_set_defaults(type->keys, config.effect.data);
	}
	return config;
}

bool is_effect_key(const char *name)
{
	const struct key *key = keys_find(effect_keys(NULL), name);

	return key && (key->scope & USE_DEFINITION);
}

const char *effect_key_rival(const char *name)
{
	const struct key *key = keys_find(effect_keys(NULL), name);

	return key ? key->rival : NULL;
}

/* Removes the effect and its keys. Keys such as `target` and `priority` stay. */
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
	for (size_t i = 0; i < given->count && keys->count > 0; i++) {
		const char *rival = effect_key_rival(given->items[i].key);

		props_remove(keys, given->items[i].key);
		if (rival)
			props_remove(keys, rival);
	}
	for (size_t i = 0; i < given->count; i++)
		*APPEND(keys->items, keys->count) = given->items[i];
}
