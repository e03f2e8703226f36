#include "clients/openrgb/calls.h"

#include <string.h>

#include "clients/openrgb/status.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"
#include "protocol/dbus/names.h"

/* Layers and cues have 50 unless they say otherwise, so alerts show over the pixels. */
#define LAYER_PRIORITY "10"

const struct board_query board_queries[] = {
	{ "Leds", record_visit_list, board_add_led },
	{ "Zones", record_visit_list, board_add_zone },
	{ "Effects", record_visit_list, board_add_effect },
	{ NULL, record_visit_objects, board_add_object },
	{ 0 },
};

static int new_call(sd_bus *bus, const char *path, const char *interface, const char *member,
                    sd_bus_message **ret)
{
	int r = sd_bus_message_new_method_call(bus, ret, ISLED_BUS_NAME, path, interface, member);

	return r < 0 ? r : sd_bus_message_set_auto_start(*ret, false);
}

/* A call to the Manager, with its first argument. */
static int new_manager_call(sd_bus *bus, const char *member, const char *first,
                            sd_bus_message **ret)
{
	int r = new_call(bus, ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE, member, ret);

	return r < 0 ? r : sd_bus_message_append(*ret, "s", first);
}

static int new_chip_call(sd_bus *bus, const struct device *device, const char *member,
                         sd_bus_message **ret)
{
	CLEANUP(free) char *path = NULL;
	int r = sd_bus_path_encode(ISLED_CONTROLLER_PREFIX, device->name, &path);

	return r < 0 ? r : new_call(bus, path, ISLED_CONTROLLER_INTERFACE, member, ret);
}

static int get_list(sd_bus *bus, const char *list, sd_bus_message **ret)
{
	int r = new_call(bus, ISLED_MANAGER_PATH, "org.freedesktop.DBus.Properties", "Get", ret);

	return r < 0 ? r : sd_bus_message_append(*ret, "ss", ISLED_MANAGER_INTERFACE, list);
}

int call_for_query(sd_bus *bus, const struct board_query *query, sd_bus_message **ret)
{
	if (query->list)
		return get_list(bus, query->list, ret);
	return new_call(bus, ISLED_MANAGER_PATH, "org.freedesktop.DBus.ObjectManager",
	                "GetManagedObjects", ret);
}

int call_for_scene(sd_bus *bus, const struct scene_request *request, sd_bus_message **ret)
{
	if (request->id == OPENRGB_PROFILES)
		return get_list(bus, "Scenes", ret);
	if (request->id == OPENRGB_SAVE_PROFILE)
		return new_manager_call(bus, "SaveScene", request->name, ret);
	if (request->id == OPENRGB_DELETE_PROFILE)
		return new_manager_call(bus, "DeleteScene", request->name, ret);

	int r = new_manager_call(bus, "ApplyScene", request->name, ret);

	return r < 0 ? r : sd_bus_message_append(*ret, "a{ss}", 0);
}

static int append_keys(sd_bus_message *call, const struct props *keys)
{
	int r = sd_bus_message_open_container(call, 'a', "{ss}");

	for (size_t i = 0; i < keys->count && r >= 0; i++)
		r = sd_bus_message_append(call, "{ss}", keys->items[i].key, keys->items[i].value);
	return r < 0 ? r : sd_bus_message_close_container(call);
}

static void set_key(struct props *keys, const char *name, const char *value)
{
	props_set(keys, &(struct prop){ .key = name, .value = value });
}

static int set_effect(sd_bus *bus, const char *target, const char *effect, const struct props *keys,
                      sd_bus_message **ret)
{
	int r = new_manager_call(bus, "SetEffect", target, ret);

	if (r >= 0)
		r = sd_bus_message_append(*ret, "s", effect);
	return r < 0 ? r : append_keys(*ret, keys);
}

static int adjust(sd_bus *bus, const char *target, const struct props *keys, sd_bus_message **ret)
{
	int r = new_manager_call(bus, "Adjust", target, ret);

	return r < 0 ? r : append_keys(*ret, keys);
}

/*
 * Choosing the effect that runs is an edit, and keeps the keys that OpenRGB has no setting for. If
 * the client only sends back what it read, nothing changes, so the chip's other zones stay too.
 */
static int choose_effect(sd_bus *bus, const struct mode_list *modes, const struct device *device,
                         sd_bus_message **ret)
{
	const struct mode_choice *choice = &device->wishes.effect;
	const struct leading_base *base = &device->status.base;
	size_t mode = mode_list_find(modes, choice->name);
	bool runs = mode != MODE_DIRECT && mode == base->mode;
	bool can_adjust = runs && base->covers_chip && !base->exceeds_chip;
	struct mode_keys changes = mode_changes(
		runs ? &base->settings : &modes->items[mode].mode.settings, &choice->settings);
	CLEAR_WITH(props_clear) struct props keys = { 0 };

	if (runs && changes.count == 0 &&
	    (base->covers_chip || (base->moves && !choice->is_command)))
		return 0;
	for (size_t i = 0; runs && !can_adjust && i < base->keys.count; i++)
		props_set(&keys, &base->keys.items[i]);
	for (size_t i = 0; i < changes.count; i++) {
		set_key(&keys, changes.items[i].name, changes.items[i].value);
		if (strcmp(changes.items[i].name, "color") == 0)
			props_remove(&keys, "colors");
	}
	return can_adjust ? adjust(bus, device->name, &keys, ret)
	                  : set_effect(bus, device->name, choice->name, &keys, ret);
}

/* The last of the painted LEDs from `led` on that one range can name. */
static size_t end_of_range(const struct device *device, const struct picture *picture, size_t led)
{
	unsigned long number = device_layout_number(device, led);

	while (number > 0 && led + 1 < device->led_count && picture->painted[led + 1] &&
	       device_layout_number(device, led + 1) == ++number)
		led++;
	return led;
}

/* The painted LEDs, so that the others go on showing their base. The caller frees it. */
static char *painted_target(const struct device *device, const struct picture *picture)
{
	char *target = NULL;

	if (picture->painted_count == device->led_count && device->led_count < CANVAS_MAX_LEDS)
		return xstrdup(device->name);
	for (size_t i = 0; i < device->led_count; i++) {
		if (!picture->painted[i])
			continue;

		CLEANUP(free) char *before = target;
		size_t last = end_of_range(device, picture, i);
		char range[24] = "";

		if (last > i)
			text_format(range, sizeof(range), "-%lu",
			            device_layout_number(device, last));
		target = xasprintf("%s%s%s%s", before ?: "", before ? " " : "",
		                   device->led_names[i], range);
		i = last;
	}
	return target;
}

/* Gathers the colours of the painted LEDs. */
static void pack(const struct picture *picture, uint8_t (*rgb)[3])
{
	for (size_t i = 0; i < CANVAS_MAX_LEDS; i++)
		if (picture->painted[i])
			memcpy(rgb++, picture->colors[i].rgb, sizeof(*rgb));
}

/* The layer is leased, so that it ends even if this program is killed. */
static int draw(sd_bus *bus, const struct device *device, sd_bus_message **ret)
{
	const struct picture *picture = &device->wishes.canvas.picture;

	if (picture->painted_count == 0)
		return new_manager_call(bus, "Stop", device->layer, ret);

	CLEANUP(free) char *target = painted_target(device, picture);
	uint8_t rgb[CANVAS_MAX_LEDS][3];
	int r = new_manager_call(bus, "Draw", device->layer, ret);

	pack(picture, rgb);
	if (r >= 0)
		r = sd_bus_message_append(*ret, "s", target);
	if (r >= 0)
		r = sd_bus_message_append_array(*ret, 'y', rgb,
		                                picture->painted_count * sizeof(*rgb));
	if (r >= 0)
		r = sd_bus_message_append(*ret, "a{ss}", 2, "priority", LAYER_PRIORITY, "lease",
		                          "yes");
	return r;
}

/* One colour is saved as that, and several as an effect of one frame. */
static int save(sd_bus *bus, const struct device *device, sd_bus_message **ret)
{
	const struct picture *picture = &device->wishes.at_rest;

	if (picture->painted_count == 0)
		return 0;

	CLEANUP(free) char *target = painted_target(device, picture);
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	char colors[CANVAS_MAX_LEDS * sizeof("#rrggbb")] = "";
	uint8_t rgb[CANVAS_MAX_LEDS][3] = { 0 };

	pack(picture, rgb);

	bool is_even = memcmp(rgb, rgb + 1, (picture->painted_count - 1) * sizeof(*rgb)) == 0;

	for (size_t i = 0; i < (is_even ? 1 : picture->painted_count); i++)
		text_append(colors, sizeof(colors), "%s#%02x%02x%02x", i > 0 ? " " : "", rgb[i][0],
		            rgb[i][1], rgb[i][2]);
	if (!is_even)
		set_key(&keys, "type", "frames");
	set_key(&keys, is_even ? "color" : "frame-1", colors);
	/* The layer shows the picture already. A fade would bring the old base back for a moment.
	 */
	set_key(&keys, "fade", "0");
	return set_effect(bus, target, STILL_EFFECT, &keys, ret);
}

/* Off is the chip's own Power. On also undoes whatever else keeps the chip dark. */
static int switch_light(sd_bus *bus, const struct device *device, enum device_job job,
                        sd_bus_message **ret)
{
	bool on = device->wishes.power, is_dark = device->status.darkness & job;
	bool is_power = job & (JOB_CHIP_POWER | JOB_MASTER_POWER);
	const char *member = is_power ? "SetPower" : "SetBrightness";

	if (on ? !is_dark : job != JOB_CHIP_POWER)
		return 0;

	int r = job & JOBS_MASTER
	                ? new_call(bus, ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE, member, ret)
	                : new_chip_call(bus, device, member, ret);

	if (r < 0)
		return r;
	return is_power ? sd_bus_message_append(*ret, "ba{ss}", on, 0)
	                : sd_bus_message_append(*ret, "ua{ss}", 100, 0);
}

/* The chip is dark already, so a fade would light it for a moment. */
static int keep_dark(sd_bus *bus, const struct device *device, sd_bus_message **ret)
{
	if (!device)
		return 0;

	int r = new_chip_call(bus, device, "SetPower", ret);

	return r < 0 ? r : sd_bus_message_append(*ret, "ba{ss}", false, 1, "fade", "0");
}

int call_for_job(sd_bus *bus, const struct device_board *board, const struct device *device,
                 enum device_job job, sd_bus_message **ret)
{
	switch (job) {
	case JOB_CHECK_DARKNESS:
	case JOB_READ_DARKNESS:
		return new_manager_call(bus, "Explain", device->name, ret);
	case JOB_CHECK_BASE:
	case JOB_READ_BASE:
		return get_list(bus, "Bases", ret);
	case JOB_READ_PIXELS:
		return new_manager_call(bus, "GetBasePixels", device->name, ret);
	case JOB_MODE:
		return choose_effect(bus, &board->modes, device, ret);
	case JOB_SAVE:
		return save(bus, device, ret);
	case JOB_PAINT:
		return draw(bus, device, ret);
	case JOB_OTHERS_OFF:
		return keep_dark(bus, board_next_other(board, device), ret);
	default:
		return switch_light(bus, device, job, ret);
	}
}

int call_read_result(sd_bus_message *reply, const struct mode_list *modes, struct device *device,
                     enum device_job job)
{
	if (job & (JOB_CHECK_DARKNESS | JOB_READ_DARKNESS))
		return status_read_darkness(reply, modes, device);
	if (job & (JOB_CHECK_BASE | JOB_READ_BASE))
		return status_read_bases(reply, modes, device);
	if (job == JOB_OTHERS_OFF)
		device->status.others_off++;
	return job == JOB_READ_PIXELS ? status_read_pixels(reply, device) : 0;
}
