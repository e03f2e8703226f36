#include "clients/openrgb/status.h"

#include <string.h>

#include "lib/util/memory.h"
#include "lib/util/text.h"

struct reading {
	const struct mode_list *modes;
	struct device *device;
};

static bool says(const struct record *record, const char *field, const char *text)
{
	return strcmp(record_text(record, field), text) == 0;
}

/* The settings of a base or a layer. One without an effect is white. */
static struct openrgb_settings settings_of(const struct mode_list *modes,
                                           const struct record *record)
{
	size_t mode = mode_list_find(modes, record_text(record, "effect"));
	struct openrgb_settings settings = modes->items[mode].mode.settings;

	if (mode == MODE_DIRECT)
		memset(settings.color.rgb, UINT8_MAX, sizeof(settings.color.rgb));
	mode_follow_base(&settings, record);
	return settings;
}

static void note_layer(const struct reading *reading, const struct record *layer)
{
	struct device *device = reading->device;
	struct openrgb_color color = settings_of(reading->modes, layer).color;

	for (size_t i = 0; i < device->led_count; i++)
		if (!device->status.layers.painted[i] &&
		    record_find(layer, "visible", device->led_names[i]))
			picture_set(&device->status.layers, i, color);
}

static void note_verdict(void *userdata, const struct record *verdict)
{
	const struct reading *reading = userdata;
	struct status *status = &reading->device->status;
	bool is_master = says(verdict, "kind", "master");

	if (says(verdict, "cause", "power"))
		status->darkness |= is_master ? JOB_MASTER_POWER : JOB_CHIP_POWER;
	if (says(verdict, "cause", "brightness"))
		status->darkness |= is_master ? JOB_MASTER_BRIGHTNESS : JOB_CHIP_BRIGHTNESS;
	if (says(verdict, "state", "shows") && !says(verdict, "kind", "base") &&
	    !text_equal(verdict->name, reading->device->layer))
		note_layer(reading, verdict);
}

int status_read_darkness(sd_bus_message *reply, const struct mode_list *modes,
                         struct device *device)
{
	device->status.darkness = 0;
	device->status.others_off = 0;
	device->status.layers = (struct picture){ 0 };
	return record_visit_result(reply, note_verdict, &(struct reading){ modes, device });
}

static bool has_key(const struct record *base, const char *key)
{
	return record_find(base, "keys", key);
}

/* A single frame, as a picture at rest is saved. */
static bool is_picture(const struct record *base)
{
	return has_key(base, "type") && has_key(base, "frame-1") && !has_key(base, "frame-2");
}

static bool is_still(const struct record *base)
{
	return text_equal(record_text(base, "effect"), STILL_EFFECT) &&
	       !has_key(base, "modulate") && (!has_key(base, "type") || is_picture(base));
}

static bool has_one_color(const struct record *base, const struct openrgb_settings *settings)
{
	return has_key(base, "color") ||
	       (settings->flags & OPENRGB_HAS_MODE_COLOR && !has_key(base, "colors"));
}

static struct props copy_keys(const struct record *base)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };

	for (size_t i = 0; i < base->count; i++)
		if (strcmp(base->items[i].field, "keys") == 0)
			props_set(&keys, &(struct prop){ .key = base->items[i].key,
			                                 .value = base->items[i].value });
	return props_copy(&keys);
}

static bool leads(const struct leading_base *base, const struct leading_base *other)
{
	if (!other->exists)
		return true;
	return base->moves != other->moves ? base->moves : base->first_led < other->first_led;
}

static void note_base(void *userdata, const struct record *record)
{
	const struct reading *reading = userdata;
	struct device *device = reading->device;
	struct leading_base base = {
		.mode = mode_list_find(reading->modes, record_text(record, "effect")),
		.settings = settings_of(reading->modes, record),
		.moves = !is_still(record),
	};
	size_t count = 0;

	for (size_t i = device->led_count; i-- > 0;) {
		if (!record_find(record, "leds", device->led_names[i]))
			continue;
		count++;
		base.first_led = i;
		device->status.is_colorful[i] =
			base.moves && !has_one_color(record, &base.settings);
		if (base.moves)
			picture_set(&device->status.moving_bases, i, base.settings.color);
	}
	if (count == 0 || !leads(&base, &device->status.base))
		return;
	if (!base.moves && is_picture(record))
		base.mode = MODE_DIRECT;
	base.exists = true;
	base.covers_chip = count == device->led_count;
	base.exceeds_chip = record_count(record, "leds") > count;
	base.keys = copy_keys(record);
	props_clear(&device->status.base.keys);
	device->status.base = base;
}

int status_read_bases(sd_bus_message *reply, const struct mode_list *modes, struct device *device)
{
	props_clear(&device->status.base.keys);
	device->status.base = (struct leading_base){ .mode = MODE_DIRECT };
	device->status.moving_bases = (struct picture){ 0 };
	memset(device->status.is_colorful, 0, sizeof(device->status.is_colorful));
	return record_visit_list(reply, note_base, &(struct reading){ modes, device });
}

int status_read_pixels(sd_bus_message *reply, struct device *device)
{
	const void *rgb;
	size_t size;
	int r = sd_bus_message_read_array(reply, 'y', &rgb, &size);

	for (size_t i = 0; r >= 0 && i < MIN(size / 3, device->led_count); i++)
		memcpy(device->status.pixels[i].rgb, (const uint8_t *)rgb + 3 * i, 3);
	return r;
}
