/* The Manager's lists of effects and palettes. */
#include <string.h>

#include "daemon/service/objects.h"
#include "daemon/service/sink.h"
#include "lib/board/sections/effect.h"
#include "lib/board/sections/palette.h"
#include "lib/value/color-value.h"

/* Of a numbered key, such as frame-N. */
#define MAX_LISTED 8

static void put_value(struct sink *sink, const struct props *keys, const char *name)
{
	const char *value = props_get(keys, name);

	if (value && strlen(value) < MAX_TEXT)
		sink_put(sink, "{ss}", name, value);
}

static void put_values(struct sink *sink, const struct props *keys, const struct key *key)
{
	for (unsigned number = 1; number <= (key_is_numbered(key) ? MAX_LISTED : 1); number++)
		put_value(sink, keys, key_spell(key, number).text);
}

static const char *kind_of(const struct key *key)
{
	if (key->type == &key_boolean)
		return "boolean";
	if (key->choices)
		return "choice";
	if (key->min)
		return key->type == &key_time    ? "time"
		       : key->type == &key_count ? "count"
		       : key->unit == UNIT_HERTZ ? "frequency"
		                                 : "fraction";
	if (key->type == &key_color || key->type == &key_stop)
		return "color";
	return key->type == &key_colors || key->type == &key_frame ? "colors" : "text";
}

static void put_bound(struct sink *sink, const char *field, const struct key *key, const char *text)
{
	struct problem unused;
	double value;

	if (text && value_parse(text, key->unit, &value, &unused) >= 0)
		sink_put(sink, "{sv}", field, "d",
		         key->unit == UNIT_TIME ? value / (double)USEC_PER_SEC : value);
}

static void put_key_info(struct sink *sink, const struct props *keys, const struct key *key)
{
	struct word name = key_spell(key, 1), choice;
	const char *value = props_get(keys, name.text) ?: key->fallback;

	sink_open_record(sink, name.text);
	sink_put_text(sink, "kind", kind_of(key));
	sink_put_text(sink, "default", value && strlen(value) < MAX_TEXT ? value : "");
	put_bound(sink, "min", key, key->min);
	put_bound(sink, "max", key, key->max);
	if (key->special)
		sink_put_text(sink, "special", key->special);
	if (key->choices) {
		sink_open_array(sink, "choices", "as");
		for (const char *cursor = key->choices; key_next_choice(&cursor, &choice);)
			sink_put(sink, "s", choice.text);
		sink_close_array(sink);
	}
	sink_close_record(sink);
}

static void put_effect(struct sink *sink, const struct board_effect *effect,
                       const struct effect_config *config)
{
	sink_open_record(sink, effect->name);
	sink_put_text(sink, "type", config->effect.type->name);
	sink_put_description(sink, config->description);
	sink_put(sink, "{sv}", "audio", "b", effect_follows_sound(&config->effect));
	sink_put(sink, "{sv}", "rank", "u", effect->rank);

	sink_open_array(sink, "keys", "as");
	for (const struct key *key = effect_keys(config->effect.type); key->name; key++)
		if (effect_config_takes(config, key))
			sink_put(sink, "s", key_spell(key, 1).text);
	sink_close_array(sink);

	sink_open_array(sink, "values", "a{ss}");
	for (const struct key *key = effect_keys(config->effect.type); key->name; key++)
		if (effect_config_takes(config, key))
			put_values(sink, &effect->keys, key);
	sink_close_array(sink);

	sink_open_array(sink, "key-info", "a(sa{sv})");
	for (const struct key *key = effect_keys(config->effect.type); key->name; key++)
		if (effect_config_takes(config, key))
			put_key_info(sink, &effect->keys, key);
	sink_close_array(sink);

	sink_open_array(sink, "idle-key-info", "a(sa{sv})");
	for (const struct key *key = effect_keys(config->effect.type); key->name; key++)
		if ((key->scope & USE_DEFINITION) && effect_config_ignores(config, key->name))
			put_key_info(sink, &effect->keys, key);
	sink_close_array(sink);
	sink_close_record(sink);
}

ACCESSOR(get_effects)
{
	struct sink sink = sink_open_list(message, userdata);
	struct problem unused;

	for (size_t i = 0; i < board_effects(sink.board)->count; i++) {
		const struct board_effect *effect = &board_effects(sink.board)->items[i];
		CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };

		if (board_make_config(sink.board, effect->name, &(struct props){ 0 }, USE_BASE,
		                      &config, &unused) >= 0)
			put_effect(&sink, effect, &config);
	}
	return sink_close_list(&sink);
}

static void put_colors(struct sink *sink, const char *text)
{
	struct palette palette = { 0 };
	struct problem unused;

	if (palette_parse(text, PALETTE_COLORS, &palette, &unused) < 0)
		return;
	sink_open_array(sink, "colors", "as");
	for (size_t i = 0; i < palette.count; i++) {
		char hex[sizeof("#rrggbb")];
		uint8_t bytes[3];

		color_to_bytes(palette.stops[i].color, bytes);
		text_format(hex, sizeof(hex), "#%02x%02x%02x", bytes[0], bytes[1], bytes[2]);
		sink_put(sink, "s", palette.stops[i].color.clear > 0 ? "clear" : hex);
	}
	sink_close_array(sink);
	free(palette.stops);
}

ACCESSOR(get_palettes)
{
	struct sink sink = sink_open_list(message, userdata);
	const struct palettes *palettes = board_palettes(sink.board);

	for (size_t i = 0; i < palettes->count; i++) {
		sink_open_record(&sink, palettes->items[i].name);
		sink_put_description(&sink, palettes->items[i].description);
		put_colors(&sink, palettes->items[i].colors);
		sink_close_record(&sink);
	}
	return sink_close_list(&sink);
}
