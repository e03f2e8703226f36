#include "clients/openrgb/board.h"

#include <string.h>

#include "build-config.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"
#include "protocol/dbus/names.h"

static struct device *find_device(const struct device_board *board, const char *name)
{
	for (size_t i = board->device_count; i-- > 0;)
		if (text_equal(board->devices[i].name, name))
			return &board->devices[i];
	return NULL;
}

void board_add_led(void *userdata, const struct record *led)
{
	struct device_board *board = userdata;
	struct device *device = find_device(board, record_text(led, "chip"));
	const struct record_item *position = record_find(led, "position", "");

	if (!device) {
		device = APPEND(board->devices, board->device_count);
		device_init(device, record_text(led, "chip"));
	}
	if (device->led_count == CANVAS_MAX_LEDS)
		return;
	if (record_count(led, "position") == 2)
		device->positions[device->led_count] =
			(struct led_position){ true, position[0].number, position[1].number };
	device->led_names[device->led_count++] = xstrdup(led->name);
}

void board_add_zone(void *userdata, const struct record *zone)
{
	struct device_board *board = userdata;

	board_zones_add(&board->zones, zone, board->devices, board->device_count);
}

void board_add_effect(void *userdata, const struct record *effect)
{
	struct device_board *board = userdata;

	mode_list_add(&board->modes, effect);
}

void board_add_object(void *userdata, const struct record *interface)
{
	struct device *device = find_device(userdata, record_text(interface, "Name"));
	unsigned address = (unsigned)record_number(interface, "Address");

	if (strcmp(interface->name, ISLED_CONTROLLER_INTERFACE) != 0 || !device || device->model)
		return;
	device->model = xstrdup(record_text(interface, "Model"));
	device->location = !address ? xstrdup("Linux LED class")
	                            : xasprintf("I2C: %s, address 0x%02X",
	                                        record_text(interface, "Bus"), address);
}

void board_finish(struct device_board *board, const struct device_board *before)
{
	mode_list_finish(&board->modes);
	for (size_t i = 0; i < board->device_count; i++) {
		const struct device *old = find_device(before, board->devices[i].name);

		zones_lay_out(&board->devices[i], i, &board->zones);
		if (old)
			device_inherit(&board->devices[i], old);
	}
}

void board_clear(struct device_board *board)
{
	for (size_t i = 0; i < board->device_count; i++)
		device_clear(&board->devices[i]);
	free(board->devices);
	mode_list_clear(&board->modes);
	board_zones_clear(&board->zones);
	*board = (struct device_board){ 0 };
}

const struct device *board_next_other(const struct device_board *board, const struct device *device)
{
	size_t passed = device->status.others_off + 1, own = (size_t)(device - board->devices);

	if (!device->wishes.power || !(device->status.darkness & JOBS_MASTER) ||
	    passed >= board->device_count)
		return NULL;
	return &board->devices[(own + passed) % board->device_count];
}

/* Home Assistant sets a colour only in a mode with pixels, so a still base counts as Static. */
static size_t active_mode(const struct mode_list *modes, const struct device *device)
{
	const struct wishes *wishes = &device->wishes;
	const struct leading_base *base = &device->status.base;

	if (device->status.darkness)
		return modes->off;
	if (wishes->awaits_pixels || wishes->canvas.picture.painted_count > 0)
		return MODE_DIRECT;
	if (base->moves)
		return base->mode;
	if (wishes->last_choice == CHOSE_EFFECT &&
	    mode_list_find(modes, wishes->effect.name) == base->mode)
		return base->mode;
	if (wishes->last_choice == CHOSE_STATIC)
		return modes->still;
	return base->exists && wishes->last_choice != CHOSE_DIRECT ? modes->still : MODE_DIRECT;
}

uint8_t *board_describe(const struct device_board *board, uint32_t index, uint32_t version,
                        bool with_segments, size_t *ret_size)
{
	const struct device *device = &board->devices[index];
	const struct leading_base *base = &device->status.base;
	CLEANUP(free) struct openrgb_mode *modes = NEW(struct openrgb_mode, board->modes.count);
	size_t active = active_mode(&board->modes, device);
	bool shows_effect = active != MODE_DIRECT && active == base->mode;
	struct openrgb_color steady[CANVAS_MAX_LEDS];

	for (size_t i = 0; i < board->modes.count; i++)
		modes[i] = board->modes.items[i].mode;
	if (base->mode != MODE_DIRECT)
		modes[base->mode].settings = base->settings;
	device_steady_colors(device, steady);

	struct openrgb_device description = {
		.name = device->name,
		.vendor = "isled",
		.description = device->model ?: "",
		.version = ISLED_VERSION,
		.location = device->location ?: "",
		.modes = modes,
		.mode_count = board->modes.count,
		.active_mode = active,
		.zones = device->zones,
		.zone_count = device->zone_count,
		.with_segments = with_segments,
		.led_names = device->led_names,
		.colors = shows_effect ? device->status.pixels : steady,
		.led_count = device->led_count,
	};
	struct openrgb_reply reply = { index, OPENRGB_DEVICE, version,
		                       .description = &description };

	*ret_size = openrgb_reply_encode(&reply, NULL, 0);

	uint8_t *bytes = xcalloc(*ret_size, 1);

	(void)openrgb_reply_encode(&reply, bytes, *ret_size);
	return bytes;
}
