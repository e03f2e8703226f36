#include "clients/openrgb/calls.h"

#include <string.h>

#include "lib/util/memory.h"
#include "protocol/dbus/names.h"

/* Layers and cues have 50 unless they say otherwise, so alerts show over the pixels. */
#define LAYER_PRIORITY "10"

const struct board_query board_queries[] = {
	{ "Leds", record_visit_list, board_add_led },
	{ "Effects", record_visit_list, board_add_effect },
	{ NULL, record_visit_objects, board_add_object },
	{ 0 },
};

static int new_call(sd_bus *bus, const char *interface, const char *member, sd_bus_message **ret)
{
	int r = sd_bus_message_new_method_call(bus, ret, ISLED_BUS_NAME, ISLED_MANAGER_PATH,
	                                       interface, member);

	return r < 0 ? r : sd_bus_message_set_auto_start(*ret, false);
}

/* A call to the Manager, with its first argument. */
static int new_manager_call(sd_bus *bus, const char *member, const char *first,
                            sd_bus_message **ret)
{
	int r = new_call(bus, ISLED_MANAGER_INTERFACE, member, ret);

	return r < 0 ? r : sd_bus_message_append(*ret, "s", first);
}

static int get_list(sd_bus *bus, const char *list, sd_bus_message **ret)
{
	int r = new_call(bus, "org.freedesktop.DBus.Properties", "Get", ret);

	return r < 0 ? r : sd_bus_message_append(*ret, "ss", ISLED_MANAGER_INTERFACE, list);
}

int call_for_query(sd_bus *bus, const struct board_query *query, sd_bus_message **ret)
{
	if (query->list)
		return get_list(bus, query->list, ret);
	return new_call(bus, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects", ret);
}

static int set_effect(sd_bus *bus, const struct device *device, sd_bus_message **ret)
{
	const struct mode_choice *choice = &device->choice;
	int r = new_manager_call(bus, "SetEffect", device->name, ret);

	if (r >= 0)
		r = sd_bus_message_append(*ret, "s", choice->effect);
	if (r >= 0)
		r = sd_bus_message_open_container(*ret, 'a', "{ss}");
	for (size_t i = 0; i < choice->key_count && r >= 0; i++)
		r = sd_bus_message_append(*ret, "{ss}", choice->keys[i].name,
		                          choice->keys[i].value);
	return r < 0 ? r : sd_bus_message_close_container(*ret);
}

/* The painted LEDs, so that the others go on showing their base. The caller frees it. */
static char *painted_target(const struct device *device)
{
	char *target = NULL;

	if (canvas_count_painted(&device->canvas) == device->led_count)
		return xstrdup(device->name);
	for (size_t i = 0; i < device->led_count; i++) {
		if (!device->canvas.leds[i].painted)
			continue;

		CLEANUP(free) char *before = target;

		target = xasprintf("%s%s%s", before ?: "", before ? " " : "", device->led_names[i]);
	}
	return target;
}

/* A stream is leased, so that it ends even if this program is killed. */
static int draw(sd_bus *bus, const struct device *device, sd_bus_message **ret)
{
	CLEANUP(free) char *target = painted_target(device);
	uint8_t rgb[CANVAS_MAX_LEDS][3];
	size_t count = 0;
	int r = new_manager_call(bus, "Draw", device->layer, ret);

	for (size_t i = 0; i < device->led_count; i++)
		if (device->canvas.leds[i].painted)
			memcpy(rgb[count++], device->canvas.leds[i].color.rgb, sizeof(rgb[0]));
	if (r >= 0)
		r = sd_bus_message_append(*ret, "s", target);
	if (r >= 0)
		r = sd_bus_message_append_array(*ret, 'y', rgb, count * sizeof(rgb[0]));
	if (r >= 0)
		r = sd_bus_message_append(*ret, "a{ss}", 2, "priority", LAYER_PRIORITY, "lease",
		                          device->canvas.is_stream ? "yes" : "no");
	return r;
}

int call_for_job(sd_bus *bus, const struct device *device, enum device_job job,
                 sd_bus_message **ret)
{
	switch (job) {
	case JOB_MODE:
		return set_effect(bus, device, ret);
	case JOB_PAINT:
		if (canvas_count_painted(&device->canvas) > 0)
			return draw(bus, device, ret);
		return new_manager_call(bus, "Stop", device->layer, ret);
	case JOB_READ_BASE:
		return get_list(bus, "Bases", ret);
	default:
		return new_manager_call(bus, "GetPixels", device->name, ret);
	}
}

struct base_search {
	const struct device_board *board;
	struct device *device;
};

static void note_base(void *userdata, const struct record *base)
{
	const struct base_search *search = userdata;

	board_note_base(search->board, search->device, base);
}

static int read_pixels(sd_bus_message *reply, struct device *device)
{
	const void *rgb;
	size_t size;
	int r = sd_bus_message_read_array(reply, 'y', &rgb, &size);

	for (size_t i = 0; r >= 0 && i < MIN(size / 3, device->led_count); i++)
		memcpy(device->shown[i].rgb, (const uint8_t *)rgb + 3 * i, 3);
	return r;
}

int call_read_result(sd_bus_message *reply, const struct device_board *board, size_t device,
                     enum device_job job)
{
	struct base_search search = { board, &board->devices[device] };

	if (job == JOB_READ_BASE) {
		search.device->base_mode = MODE_DIRECT;
		return record_visit_list(reply, note_base, &search);
	}
	return job == JOB_READ_PIXELS ? read_pixels(reply, search.device) : 0;
}
