#include "clients/openrgb/device.h"

#include <string.h>

#include "lib/util/memory.h"
#include "lib/util/text.h"

#define LAYER_PREFIX "openrgb-"

/* To load a profile, OpenRGB sends the mode and then all the pixels, whatever the mode is. */
#define PROFILE_TIME (2 * USEC_PER_SEC)

/* A name that is too long is cut, and a hash (FNV-1a) keeps it apart from others like it. */
static void name_layer(struct device *device)
{
	uint32_t hash = 2166136261U;

	if (strlen(LAYER_PREFIX) + strlen(device->name) < LAYER_NAME_SIZE) {
		text_format(device->layer, LAYER_NAME_SIZE, LAYER_PREFIX "%s", device->name);
		return;
	}
	for (const char *c = device->name; *c; c++)
		hash = (hash ^ (uint8_t)*c) * 16777619U;
	text_format(device->layer, LAYER_NAME_SIZE, LAYER_PREFIX "%08x-%s", hash, device->name);
}

void device_init(struct device *device, const char *name)
{
	device->name = xstrdup(name);
	name_layer(device);
}

static void zone_clear(struct openrgb_zone *zone)
{
	for (size_t i = 0; i < zone->segment_count; i++)
		free(zone->segments[i].name);
	free(zone->segments);
	free(zone->matrix);
	free(zone->name);
}

void device_clear(struct device *device)
{
	for (size_t i = 0; i < device->led_count; i++)
		free(device->led_names[i]);
	for (size_t i = 0; i < device->zone_count; i++)
		zone_clear(&device->zones[i]);
	props_clear(&device->status.base.keys);
	free(device->zones);
	free(device->name);
	free(device->model);
	free(device->location);
}

unsigned long device_layout_number(const struct device *device, size_t led)
{
	const char *rest = text_after(device->led_names[led], device->name);

	return rest && *rest == '.' ? strtoul(rest + 1, NULL, 10) : 0;
}

/* Moves each colour to the LED that now has the same name. */
static void renumber(struct picture *picture, const struct device *device, const struct device *old)
{
	struct picture before = *picture;

	*picture = (struct picture){ 0 };
	for (size_t j = 0; j < old->led_count; j++)
		for (size_t i = 0; before.painted[j] && i < device->led_count; i++)
			if (text_equal(device->led_names[i], old->led_names[j]))
				picture_set(picture, i, before.colors[j]);
}

void device_inherit(struct device *device, const struct device *old)
{
	device->jobs = old->jobs & JOBS_KEPT;
	device->is_awaited = old->is_awaited;
	device->wishes = old->wishes;
	renumber(&device->wishes.canvas.picture, device, old);
	renumber(&device->wishes.at_rest, device, old);
	if (old->wishes.canvas.picture.painted_count > 0)
		device->jobs |= JOB_PAINT;
}

static void apply_picture(struct openrgb_color *colors, size_t count, const struct picture *picture)
{
	for (size_t i = 0; i < count; i++)
		if (picture->painted[i])
			colors[i] = picture->colors[i];
}

static bool all_black(const struct openrgb_color *colors, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (colors[i].rgb[0] || colors[i].rgb[1] || colors[i].rgb[2])
			return false;
	return true;
}

/*
 * Clients write back what they read, so an alert must not leak into a picture. But all black means
 * "off" to Home Assistant, so layers count when they are the only light.
 */
static void gather_colors(const struct device *device, const struct picture *moving_bases,
                          struct openrgb_color *ret)
{
	memcpy(ret, device->status.pixels, device->led_count * sizeof(*ret));
	apply_picture(ret, device->led_count, moving_bases);
	if (all_black(ret, device->led_count))
		apply_picture(ret, device->led_count, &device->status.layers);
	apply_picture(ret, device->led_count, &device->wishes.at_rest);
	apply_picture(ret, device->led_count, &device->wishes.canvas.picture);
}

void device_steady_colors(const struct device *device, struct openrgb_color *ret)
{
	gather_colors(device, &device->status.moving_bases, ret);
}

/* An effect stops at its colour, and one with several at its picture, if that is not black. */
static void stopped_colors(const struct device *device, struct openrgb_color *ret)
{
	struct picture moving_bases = device->status.moving_bases;

	for (size_t i = 0; i < device->led_count; i++)
		if (device->status.is_colorful[i])
			picture_set(&moving_bases, i, device->status.pixels[i]);
	gather_colors(device, &moving_bases, ret);
	if (all_black(ret, device->led_count))
		device_steady_colors(device, ret);
}

static void wipe_canvas(struct device *device)
{
	device->wishes.canvas = (struct canvas){ 0 };
	device->jobs |= JOB_PAINT;
}

static void choose(struct device *device, const void *client, bool power, usec_t ignores_until)
{
	device->wishes.power = power;
	device->wishes.chooser = client;
	device->wishes.awaits_pixels = false;
	device->wishes.ignores_until = ignores_until;
	device->jobs |= JOB_CHECK_DARKNESS | JOBS_SWITCH;
}

void device_choose_off(struct device *device, const void *client, usec_t now)
{
	choose(device, client, false, now + PROFILE_TIME);
}

/* The base runs on until pixels come, so that a stream has something to give way to. */
void device_choose_direct(struct device *device, const void *client)
{
	choose(device, client, true, 0);
	device->wishes.last_choice = CHOSE_DIRECT;
	device->wishes.awaits_pixels = true;
	device->wishes.awaits_over = SIZE_MAX;
	device->jobs |= JOB_READ_BASE;
}

void device_choose_static(struct device *device, const void *client, usec_t now)
{
	struct openrgb_color colors[CANVAS_MAX_LEDS];

	choose(device, client, true, 0);
	device->wishes.last_choice = CHOSE_STATIC;
	if (device->status.base.moves || device->jobs & JOB_MODE) {
		stopped_colors(device, colors);
		device_paint(device, client, 0, colors, device->led_count, now);
	}
}

void device_choose_effect(struct device *device, const void *client,
                          const struct mode_choice *choice, usec_t now)
{
	choose(device, client, true, now + PROFILE_TIME);
	device->wishes.last_choice = CHOSE_EFFECT;
	device->wishes.effect = *choice;
	device->wishes.at_rest = (struct picture){ 0 };
	device->jobs |= JOB_CHECK_BASE | JOB_MODE;
	wipe_canvas(device);
}

void device_paint(struct device *device, const void *client, size_t first,
                  const struct openrgb_color *colors, size_t count, usec_t now)
{
	struct wishes *wishes = &device->wishes;
	bool has_chosen = client == wishes->chooser;

	if (has_chosen && count == device->led_count && now < wishes->ignores_until)
		return;
	canvas_paint(&wishes->canvas, client, first, colors, count, now);
	wishes->awaits_pixels = false;
	device->jobs |= JOB_PAINT;
	if (has_chosen && wishes->last_choice == CHOSE_STATIC)
		device_rest(device);
	else
		wishes->last_choice = CHOSE_DIRECT;
}

void device_rest(struct device *device)
{
	if (device->wishes.canvas.picture.painted_count == 0)
		return;
	picture_lay_over(&device->wishes.at_rest, &device->wishes.canvas.picture);
	device->jobs |= JOB_SAVE;
	wipe_canvas(device);
}

void device_end_painting(struct device *device, usec_t now)
{
	device->wishes.awaits_pixels = false;
	if (canvas_flows(&device->wishes.canvas, now))
		wipe_canvas(device);
	else
		device_rest(device);
}

void device_follow_base(struct device *device)
{
	struct wishes *wishes = &device->wishes;

	if (wishes->awaits_over == SIZE_MAX && device->jobs & JOB_MODE)
		return;
	if (wishes->awaits_over == SIZE_MAX)
		wishes->awaits_over = device->status.base.mode;
	if (wishes->awaits_over != device->status.base.mode)
		wishes->awaits_pixels = false;
}

void device_release(struct device *device, const void *client, usec_t now)
{
	if (device->wishes.canvas.painter == client)
		device_end_painting(device, now);
	if (device->wishes.chooser == client) {
		device->wishes.chooser = NULL;
		device->wishes.awaits_pixels = false;
	}
}
