#include <string.h>

#include "protocol/openrgb/packet.h"

#define DEVICE_LED_STRIP 4
#define ZONE_LINEAR 1

enum color_mode {
	COLORS_NONE,
	COLORS_PER_LED,
	COLORS_OF_MODE
};

/* `size` counts on past the capacity. */
struct writer {
	uint8_t *bytes;
	size_t capacity, size;
};

static void put(struct writer *writer, const void *data, size_t size)
{
	if (writer->size < writer->capacity)
		memcpy(writer->bytes + writer->size, data,
		       MIN(size, writer->capacity - writer->size));
	writer->size += size;
}

static void put16(struct writer *writer, size_t value)
{
	put(writer, (uint8_t[]){ (uint8_t)value, (uint8_t)(value >> 8) }, 2);
}

static void put32(struct writer *writer, size_t value)
{
	put16(writer, value);
	put16(writer, value >> 16);
}

static void put_string(struct writer *writer, const char *text)
{
	put16(writer, strlen(text) + 1);
	put(writer, text, strlen(text) + 1);
}

static void put_colors(struct writer *writer, const struct openrgb_color *colors, size_t count)
{
	put16(writer, count);
	for (size_t i = 0; i < count; i++) {
		put(writer, colors[i].rgb, sizeof(colors[i].rgb));
		put(writer, "", 1);
	}
}

static void put_mode(struct writer *writer, const struct openrgb_mode *mode, size_t index,
                     uint32_t version)
{
	const struct openrgb_settings *settings = &mode->settings;
	bool has_speed = settings->flags & OPENRGB_HAS_SPEED;
	size_t colors = settings->flags & OPENRGB_HAS_MODE_COLOR ? 1 : 0;

	put_string(writer, mode->name);
	put32(writer, index);
	put32(writer, settings->flags);
	put32(writer, has_speed ? OPENRGB_SPEED_MIN : 0);
	put32(writer, has_speed ? OPENRGB_SPEED_MAX : 0);
	if (version >= OPENRGB_VERSION_BRIGHTNESS) {
		put32(writer, 0);
		put32(writer,
		      settings->flags & OPENRGB_HAS_BRIGHTNESS ? OPENRGB_BRIGHTNESS_MAX : 0);
	}
	put32(writer, colors); /* the fewest, and the most */
	put32(writer, colors);
	put32(writer, settings->speed);
	if (version >= OPENRGB_VERSION_BRIGHTNESS)
		put32(writer, settings->brightness);
	put32(writer, settings->direction);
	if (settings->flags & OPENRGB_HAS_LED_COLORS)
		put32(writer, COLORS_PER_LED);
	else
		put32(writer, colors ? COLORS_OF_MODE : COLORS_NONE);
	put_colors(writer, &settings->color, colors);
}

static void put_zones(struct writer *writer, const struct openrgb_device *device)
{
	put16(writer, 1);
	put_string(writer, device->name);
	put32(writer, ZONE_LINEAR);
	put32(writer, device->led_count); /* the fewest, the most and the present count */
	put32(writer, device->led_count);
	put32(writer, device->led_count);
	put16(writer, 0); /* no matrix */
}

static void put_device(struct writer *writer, const struct openrgb_device *device, uint32_t version)
{
	put32(writer, DEVICE_LED_STRIP);
	put_string(writer, device->name);
	if (version >= OPENRGB_VERSION_VENDOR)
		put_string(writer, device->vendor);
	put_string(writer, device->description);
	put_string(writer, device->version);
	put_string(writer, ""); /* serial number */
	put_string(writer, device->location);

	put16(writer, device->mode_count);
	put32(writer, device->active_mode);
	for (size_t i = 0; i < device->mode_count; i++)
		put_mode(writer, &device->modes[i], i, version);
	put_zones(writer, device);
	put16(writer, device->led_count);
	for (size_t i = 0; i < device->led_count; i++) {
		put_string(writer, device->led_names[i]);
		put32(writer, i);
	}
	put_colors(writer, device->colors, device->led_count);
}

static void put_payload(struct writer *writer, const struct openrgb_reply *reply, size_t length)
{
	switch (reply->id) {
	case OPENRGB_DEVICE_COUNT:
	case OPENRGB_PROTOCOL_VERSION:
		put32(writer, reply->number);
		break;
	case OPENRGB_DEVICE:
		put32(writer, length);
		put_device(writer, reply->description, reply->number);
		break;
	case OPENRGB_PROFILES:
		put32(writer, length);
		put16(writer, 0);
		break;
	default:
		break;
	}
}

size_t openrgb_reply_encode(const struct openrgb_reply *reply, uint8_t *bytes, size_t capacity)
{
	struct writer measure = { 0 }, writer = { .bytes = bytes, .capacity = capacity };

	put_payload(&measure, reply, 0);
	put(&writer, OPENRGB_MAGIC, strlen(OPENRGB_MAGIC));
	put32(&writer, reply->device);
	put32(&writer, reply->id);
	put32(&writer, measure.size);
	put_payload(&writer, reply, measure.size);
	return writer.size;
}
