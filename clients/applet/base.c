#include "clients/applet/base.h"

#include "lib/value/color-value.h"
#include "lib/value/value.h"

static void set_key(struct base *base, const char *key, const char *value)
{
	if (value)
		g_hash_table_insert(base->keys, g_strdup(key), g_strdup(value));
	else
		g_hash_table_remove(base->keys, key);
}

static const char *get_key(const struct base *base, const char *key)
{
	return g_hash_table_lookup(base->keys, key);
}

void base_clear(struct base *base)
{
	g_clear_pointer(&base->effect, g_free);
	g_clear_pointer(&base->keys, g_hash_table_unref);
}

static void start_afresh(struct base *base, const char *effect)
{
	base_clear(base);
	base->effect = g_strdup(effect);
	base->keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

void base_load(struct base *base, const struct record *record)
{
	g_autoptr(GVariantIter) keys = NULL;
	const char *key, *value;

	start_afresh(base, record ? record_text(record, "effect") : NULL);
	if (!record || !g_variant_lookup(record->fields, "keys", "a{ss}", &keys))
		return;
	while (g_variant_iter_loop(keys, "{&s&s}", &key, &value))
		set_key(base, key, value);
	set_key(base, "fade", NULL); /* it belonged to the change, not to the base */
}

static bool gives_light(const char *text)
{
	struct problem unused;
	struct color color;

	return text && color_parse(text, &color, &unused) >= 0 && color_peak(color) > 0;
}

/* The chosen colour goes along, unless it would hide the effect. */
void base_choose_effect(struct base *base, const struct record *effect)
{
	g_autofree char *color = g_strdup(get_key(base, "color"));

	start_afresh(base, effect->name);
	if (record_key(effect, "values", "color") && gives_light(color))
		set_key(base, "color", color);
}

void base_choose_color(struct base *base, const struct record *effect, const char *color)
{
	if (color && !(effect && record_lists(effect, "keys", "color")))
		start_afresh(base, "solid");
	set_key(base, "colors", NULL);
	set_key(base, "color", color);
}

void base_choose_speed(struct base *base, double speed)
{
	char text[G_ASCII_DTOSTR_BUF_SIZE];

	set_key(base, "speed", g_ascii_formatd(text, sizeof(text), "%.3g", speed));
}

static const char *value_of(const struct base *base, const struct record *effect, const char *key)
{
	return get_key(base, key) ?: effect ? record_key(effect, "values", key) : NULL;
}

const char *base_color(const struct base *base, const struct record *effect)
{
	return get_key(base, "colors") ? NULL : value_of(base, effect, "color");
}

double base_speed(const struct base *base, const struct record *effect)
{
	const char *text = value_of(base, effect, "speed");
	struct problem unused;
	double speed;

	return text && value_parse(text, UNIT_FRACTION, &speed, &unused) >= 0 ? speed : 1;
}

bool base_has_own_colors(const struct base *base)
{
	return !get_key(base, "color") && !get_key(base, "colors");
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
