#include "clients/applet/lights/base.h"

#include "lib/effects/effect-keys.h"

void base_clear(struct base *base)
{
	g_clear_pointer(&base->effect, g_free);
	g_clear_pointer(&base->keys, g_hash_table_unref);
}

void base_start(struct base *base, const char *effect)
{
	struct base fresh = {
		.effect = g_strdup(effect),
		.keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
	};

	base_clear(base);
	*base = fresh;
}

static void copy_record(struct base *base, const struct record *record)
{
	g_autoptr(GVariantIter) keys = NULL;
	const char *key, *value;

	base_start(base, record_text(record, "effect"));
	g_variant_lookup(record->fields, "keys", "a{ss}", &keys);
	while (keys && g_variant_iter_loop(keys, "{&s&s}", &key, &value))
		if (is_effect_key(key))
			base_set(base, key, value);
}

GPtrArray *base_load(struct base *base, const GArray *bases, Selection *selection)
{
	GPtrArray *showing = g_ptr_array_new();

	base_start(base, NULL);
	for (size_t i = 0; i < bases->len; i++) {
		g_autofree const char **leds = record_words(records_at(bases, i), "leds");
		size_t count = 0, chosen = 0;

		for (; leds[count]; count++)
			chosen += selection_holds(selection, leds[count]);
		if (chosen == 0)
			continue;
		g_ptr_array_add(showing, (void *)records_at(bases, i));
		if (chosen == selection_count(selection)) {
			copy_record(base, records_at(bases, i));
			base->is_shared = chosen < count;
		}
	}
	return showing;
}

void base_set(struct base *base, const char *key, const char *value)
{
	if (effect_key_rival(key))
		g_hash_table_remove(base->keys, effect_key_rival(key));
	g_hash_table_insert(base->keys, g_strdup(key), g_strdup(value));
}

const char *base_get(const struct base *base, const char *key)
{
	return g_hash_table_lookup(base->keys, key);
}

const char *base_value(const struct base *base, const struct record *effect, const char *key)
{
	const char *rival = effect_key_rival(key);

	if (base_get(base, key) || !effect || (rival && base_get(base, rival)))
		return base_get(base, key);
	return record_key(effect, "values", key);
}

struct props base_props(const struct base *base)
{
	struct props props = { 0 };
	GHashTableIter each;
	void *key, *value;

	g_hash_table_iter_init(&each, base->keys);
	while (g_hash_table_iter_next(&each, &key, &value))
		props_set(&props, &(struct prop){ .key = key, .value = value });
	return props;
}

GVariant *base_keys(const struct base *base)
{
	GVariantBuilder keys;
	GHashTableIter each;
	void *key, *value;

	g_variant_builder_init(&keys, G_VARIANT_TYPE("a{ss}"));
	g_hash_table_iter_init(&each, base->keys);
	while (g_hash_table_iter_next(&each, &key, &value))
		g_variant_builder_add(&keys, "{ss}", key, value);
	return g_variant_builder_end(&keys);
}
