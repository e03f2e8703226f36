#include "clients/openrgb/mode.h"

#include <math.h>
#include <string.h>

#include "lib/value/color-value.h"
#include "lib/value/value.h"

static const char *value_of(const struct record *record, const char *field, const char *key)
{
	const struct record_item *item = record_find(record, field, key);

	return item ? item->value : "";
}

static void read_percentage(const char *text, double lowest, double highest, uint32_t *ret)
{
	struct problem unused;
	double fraction;

	if (value_parse(text, UNIT_FRACTION, &fraction, &unused) >= 0)
		*ret = (uint32_t)lround(CLAMP(fraction * 100, lowest, highest));
}

static void read_keys(struct openrgb_settings *settings, const struct record *record,
                      const char *field)
{
	const char *direction = value_of(record, field, "direction");
	struct problem unused;
	struct color color;

	read_percentage(value_of(record, field, "speed"), OPENRGB_SPEED_MIN, OPENRGB_SPEED_MAX,
	                &settings->speed);
	read_percentage(value_of(record, field, "brightness"), 0, OPENRGB_BRIGHTNESS_MAX,
	                &settings->brightness);
	if (color_parse(value_of(record, field, "color"), &color, &unused) >= 0)
		color_to_bytes(color, settings->color.rgb);
	if (*direction)
		settings->direction =
			text_equal(direction, "backward") ? OPENRGB_LEFT : OPENRGB_RIGHT;
}

struct openrgb_settings mode_offer(const struct record *effect)
{
	struct openrgb_settings settings = {
		.speed = 100,
		.brightness = 100,
		.direction = OPENRGB_RIGHT,
		.color.rgb = { 255, 255, 255 },
	};

	if (record_find(effect, "keys", "speed"))
		settings.flags |= OPENRGB_HAS_SPEED;
	if (record_find(effect, "keys", "brightness"))
		settings.flags |= OPENRGB_HAS_BRIGHTNESS;
	if (record_find(effect, "keys", "direction"))
		settings.flags |= OPENRGB_HAS_LEFT_RIGHT;
	/* One colour would misdescribe an effect that has several. */
	if (record_find(effect, "keys", "color") && !record_find(effect, "values", "colors"))
		settings.flags |= OPENRGB_HAS_MODE_COLOR;
	read_keys(&settings, effect, "values");
	return settings;
}

void mode_follow_base(struct openrgb_settings *settings, const struct record *base)
{
	read_keys(settings, base, "keys");
}

PRINTF_LIKE(3)
static void add_key(struct mode_keys *keys, const char *name, const char *format, ...)
{
	struct mode_key *key = &keys->items[keys->count++];
	va_list arguments;

	key->name = name;
	va_start(arguments, format);
	text_vformat(key->value, sizeof(key->value), format, arguments);
	va_end(arguments);
}

struct mode_keys mode_changes(const struct openrgb_settings *usual,
                              const struct openrgb_settings *wanted)
{
	const uint8_t *rgb = wanted->color.rgb;
	uint32_t flags = usual->flags & wanted->flags;
	struct mode_keys keys = { 0 };

	if (flags & OPENRGB_HAS_SPEED && wanted->speed != usual->speed)
		add_key(&keys, "speed", "%u%%",
		        CLAMP(wanted->speed, OPENRGB_SPEED_MIN, OPENRGB_SPEED_MAX));
	if (flags & OPENRGB_HAS_BRIGHTNESS && wanted->brightness != usual->brightness)
		add_key(&keys, "brightness", "%u%%",
		        MIN(wanted->brightness, OPENRGB_BRIGHTNESS_MAX));
	if (flags & OPENRGB_HAS_LEFT_RIGHT && wanted->direction != usual->direction)
		add_key(&keys, "direction", "%s",
		        wanted->direction == OPENRGB_LEFT ? "backward" : "forward");
	if (flags & OPENRGB_HAS_MODE_COLOR &&
	    memcmp(rgb, usual->color.rgb, sizeof(usual->color.rgb)) != 0)
		add_key(&keys, "color", "#%02x%02x%02x", rgb[0], rgb[1], rgb[2]);
	return keys;
}
