#include "clients/openrgb/board.h"

#include <string.h>

#include "build-config.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"
#include "protocol/dbus/names.h"

#define LAYER_PREFIX "openrgb-"

static struct device *find_device(const struct device_board *board, const char *name)
{
	for (size_t i = board->device_count; i-- > 0;)
		if (text_equal(board->devices[i].name, name))
			return &board->devices[i];
	return NULL;
}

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

void board_add_led(void *userdata, const struct record *led)
{
	struct device_board *board = userdata;
	struct device *device = find_device(board, record_text(led, "chip"));

	/* LedFx looks for this very name. */
	if (board->mode_count == MODE_DIRECT)
		*APPEND(board->modes, board->mode_count) =
			(struct openrgb_mode){ xstrdup("Direct"),
			                       { .flags = OPENRGB_HAS_LED_COLORS } };
	if (!device) {
		device = APPEND(board->devices, board->device_count);
		device->name = xstrdup(record_text(led, "chip"));
		name_layer(device);
	}
	if (device->led_count < CANVAS_MAX_LEDS)
		device->led_names[device->led_count++] = xstrdup(led->name);
}

void board_add_effect(void *userdata, const struct record *effect)
{
	struct device_board *board = userdata;

	*APPEND(board->modes, board->mode_count) =
		(struct openrgb_mode){ xstrdup(effect->name), mode_offer(effect) };
}

void board_add_object(void *userdata, const struct record *interface)
{
	struct device *device = find_device(userdata, record_text(interface, "Name"));
	const struct record_item *address = record_find(interface, "Address", "");

	if (strcmp(interface->name, ISLED_CONTROLLER_INTERFACE) != 0 || !device || device->model ||
	    !address)
		return;
	device->model = xstrdup(record_text(interface, "Model"));
	device->location = !address->byte ? xstrdup("Linux LED class")
	                                  : xasprintf("I2C: %s, address 0x%02X",
	                                              record_text(interface, "Bus"), address->byte);
}

static void inherit(struct device *device, const struct device *old)
{
	device->jobs = old->jobs & (JOB_MODE | JOB_PAINT);
	device->choice = old->choice;
	device->canvas = old->canvas;
	memset(device->canvas.leds, 0, sizeof(device->canvas.leds));
	for (size_t i = 0; i < device->led_count; i++)
		for (size_t j = 0; j < old->led_count; j++)
			if (text_equal(device->led_names[i], old->led_names[j]))
				device->canvas.leds[i] = old->canvas.leds[j];
	if (canvas_count_painted(&old->canvas) > 0)
		device->jobs |= JOB_PAINT;
}

void board_inherit(struct device_board *board, const struct device_board *before)
{
	for (size_t i = 0; i < board->device_count; i++) {
		const struct device *old = find_device(before, board->devices[i].name);

		if (old)
			inherit(&board->devices[i], old);
	}
}

void board_clear(struct device_board *board)
{
	for (size_t i = 0; i < board->device_count; i++) {
		struct device *device = &board->devices[i];

		for (size_t led = 0; led < device->led_count; led++)
			free(device->led_names[led]);
		free(device->name);
		free(device->model);
		free(device->location);
	}
	for (size_t i = 0; i < board->mode_count; i++)
		free((char *)board->modes[i].name);
	free(board->devices);
	free(board->modes);
	*board = (struct device_board){ 0 };
}

void board_note_base(const struct device_board *board, struct device *device,
                     const struct record *base)
{
	if (!record_find(base, "leds", device->led_names[0]))
		return;
	for (size_t i = MODE_DIRECT + 1; i < board->mode_count; i++) {
		if (text_equal(board->modes[i].name, record_text(base, "effect"))) {
			device->base_mode = i;
			device->base_settings = board->modes[i].settings;
			mode_follow_base(&device->base_settings, base);
		}
	}
}

uint8_t *board_describe(const struct device_board *board, uint32_t index, uint32_t version,
                        size_t *ret_size)
{
	const struct device *device = &board->devices[index];
	CLEANUP(free) struct openrgb_mode *modes = NEW(struct openrgb_mode, board->mode_count);
	struct openrgb_color colors[CANVAS_MAX_LEDS];

	for (size_t i = 0; i < board->mode_count; i++) {
		modes[i] = board->modes[i];
		if (i == device->base_mode && i != MODE_DIRECT)
			modes[i].settings = device->base_settings;
	}
	/* Clients write back what they read, so an alert must not leak into their own pixels. */
	for (size_t i = 0; i < device->led_count; i++)
		colors[i] = device->canvas.leds[i].painted ? device->canvas.leds[i].color
		                                           : device->shown[i];

	struct openrgb_device description = {
		.name = device->name,
		.vendor = "isled",
		.description = device->model ?: "",
		.version = ISLED_VERSION,
		.location = device->location ?: "",
		.modes = modes,
		.mode_count = board->mode_count,
		.active_mode = device->canvas.direct ? MODE_DIRECT : device->base_mode,
		.led_names = device->led_names,
		.colors = colors,
		.led_count = device->led_count,
	};
	struct openrgb_reply reply = { index, OPENRGB_DEVICE, version, &description };

	*ret_size = openrgb_reply_encode(&reply, NULL, 0);

	uint8_t *bytes = xcalloc(*ret_size, 1);

	(void)openrgb_reply_encode(&reply, bytes, *ret_size);
	return bytes;
}
