#include <string.h>

#include "protocol/openrgb/packet.h"

#define DEVICE_LED_STRIP 4
#define ZONE_LINEAR 1
#define ZONE_MATRIX 2

enum color_mode {
	COLORS_NONE,
	COLORS_PER_LED,
	COLORS_OF_MODE
};

/* `size` counts on past the capacity. */
struct encoder {
	uint8_t *bytes;
	size_t capacity, size;
};

static void put(struct encoder *encoder, const void *data, size_t size)
{
	if (encoder->size < encoder->capacity)
		memcpy(encoder->bytes + encoder->size, data,
		       MIN(size, encoder->capacity - encoder->size));
	encoder->size += size;
}

static void put16(struct encoder *encoder, size_t value)
{
	put(encoder, (uint8_t[]){ (uint8_t)value, (uint8_t)(value >> 8) }, 2);
}

static void put32(struct encoder *encoder, size_t value)
{
	put16(encoder, value);
	put16(encoder, value >> 16);
}

static void put_string(struct encoder *encoder, const char *text)
{
	put16(encoder, strlen(text) + 1);
	put(encoder, text, strlen(text) + 1);
}

static void put_colors(struct encoder *encoder, const struct openrgb_color *colors, size_t count)
{
	put16(encoder, count);
	for (size_t i = 0; i < count; i++) {
		put(encoder, colors[i].rgb, sizeof(colors[i].rgb));
		put(encoder, "", 1);
	}
}

static void put_mode(struct encoder *encoder, const struct openrgb_mode *mode, size_t index,
                     uint32_t version)
{
	const struct openrgb_settings *settings = &mode->settings;
	bool has_speed = settings->flags & OPENRGB_HAS_SPEED;
	size_t colors = settings->flags & OPENRGB_HAS_MODE_COLOR ? 1 : 0;

	put_string(encoder, mode->name);
	put32(encoder, index);
	put32(encoder, settings->flags);
	put32(encoder, has_speed ? OPENRGB_SPEED_MIN : 0);
	put32(encoder, has_speed ? OPENRGB_SPEED_MAX : 0);
	if (version >= OPENRGB_VERSION_BRIGHTNESS) {
		put32(encoder, 0);
		put32(encoder,
		      settings->flags & OPENRGB_HAS_BRIGHTNESS ? OPENRGB_BRIGHTNESS_MAX : 0);
	}
	put32(encoder, colors); /* the fewest, and the most */
	put32(encoder, colors);
	put32(encoder, settings->speed);
	if (version >= OPENRGB_VERSION_BRIGHTNESS)
		put32(encoder, settings->brightness);
	put32(encoder, settings->direction);
	if (settings->flags & OPENRGB_HAS_LED_COLORS)
		put32(encoder, COLORS_PER_LED);
	else
		put32(encoder, colors ? COLORS_OF_MODE : COLORS_NONE);
	put_colors(encoder, &settings->color, colors);
}

static void put_matrix(struct encoder *encoder, const struct openrgb_zone *zone)
{
	size_t cells = zone->width * zone->height;

	put16(encoder, (2 + cells) * sizeof(uint32_t));
	put32(encoder, zone->height);
	put32(encoder, zone->width);
	for (size_t i = 0; i < cells; i++)
		put32(encoder, zone->matrix[i]);
}

static void put_segments(struct encoder *encoder, const struct openrgb_zone *zone, size_t count)
{
	put16(encoder, count);
	for (size_t i = 0; i < count; i++) {
		put_string(encoder, zone->segments[i].name);
		put32(encoder, ZONE_LINEAR);
		put32(encoder, zone->segments[i].first);
		put32(encoder, zone->segments[i].led_count);
	}
}

static void put_zone(struct encoder *encoder, const struct openrgb_zone *zone, uint32_t version,
                     bool with_segments)
{
	put_string(encoder, zone->name);
	put32(encoder, zone->matrix ? ZONE_MATRIX : ZONE_LINEAR);
	put32(encoder, zone->led_count); /* the fewest, the most and the present count */
	put32(encoder, zone->led_count);
	put32(encoder, zone->led_count);
	if (zone->matrix)
		put_matrix(encoder, zone);
	else
		put16(encoder, 0);
	if (version >= OPENRGB_VERSION_SEGMENTS)
		put_segments(encoder, zone, with_segments ? zone->segment_count : 0);
}

static void put_device(struct encoder *encoder, const struct openrgb_device *device,
                       uint32_t version)
{
	put32(encoder, DEVICE_LED_STRIP);
	put_string(encoder, device->name);
	if (version >= OPENRGB_VERSION_VENDOR)
		put_string(encoder, device->vendor);
	put_string(encoder, device->description);
	put_string(encoder, device->version);
	put_string(encoder, ""); /* serial number */
	put_string(encoder, device->location);

	put16(encoder, device->mode_count);
	put32(encoder, device->active_mode);
	for (size_t i = 0; i < device->mode_count; i++)
		put_mode(encoder, &device->modes[i], i, version);
	put16(encoder, device->zone_count);
	for (size_t i = 0; i < device->zone_count; i++)
		put_zone(encoder, &device->zones[i], version, device->with_segments);
	put16(encoder, device->led_count);
	for (size_t i = 0; i < device->led_count; i++) {
		put_string(encoder, device->led_names[i]);
		put32(encoder, i);
	}
	put_colors(encoder, device->colors, device->led_count);
}

static void put_payload(struct encoder *encoder, const struct openrgb_reply *reply, size_t length)
{
	switch (reply->id) {
	case OPENRGB_DEVICE_COUNT:
	case OPENRGB_PROTOCOL_VERSION:
		put32(encoder, reply->number);
		break;
	case OPENRGB_DEVICE:
		put32(encoder, length);
		put_device(encoder, reply->description, reply->number);
		break;
	case OPENRGB_PROFILES:
		put32(encoder, length);
		put16(encoder, reply->number);
		for (size_t i = 0; i < reply->number; i++)
			put_string(encoder, reply->profiles[i]);
		break;
	case OPENRGB_PLUGINS:
		put32(encoder, length);
		put16(encoder, 0);
		break;
	default:
		break;
	}
}

size_t openrgb_reply_encode(const struct openrgb_reply *reply, uint8_t *bytes, size_t capacity)
{
	struct encoder measure = { 0 }, encoder = { .bytes = bytes, .capacity = capacity };

	put_payload(&measure, reply, 0);
	put(&encoder, OPENRGB_MAGIC, strlen(OPENRGB_MAGIC));
	put32(&encoder, reply->device);
	put32(&encoder, reply->id);
	put32(&encoder, measure.size);
	put_payload(&encoder, reply, measure.size);
	return encoder.size;
}
