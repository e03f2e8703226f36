#include <errno.h>
#include <string.h>

#include "protocol/openrgb/packet.h"

#define FIELD_SIZE sizeof(uint32_t)

/* After a read past the end, it gives zeros and `overrun` is set. */
struct cursor {
	const uint8_t *bytes;
	size_t left;
	bool overrun;
};

static const void *take(struct cursor *cursor, size_t size)
{
	const uint8_t *start = cursor->bytes;

	cursor->overrun |= size > cursor->left;
	if (cursor->overrun)
		return NULL;
	cursor->bytes += size;
	cursor->left -= size;
	return start;
}

static uint16_t take16(struct cursor *cursor)
{
	const uint8_t *bytes = take(cursor, 2);

	return (uint16_t)(bytes ? bytes[0] | bytes[1] << 8 : 0);
}

static uint32_t take32(struct cursor *cursor)
{
	uint32_t low = take16(cursor);

	return low | (uint32_t)take16(cursor) << 16;
}

static void take_colors(struct cursor *cursor, size_t count, struct openrgb_request *request)
{
	request->colors = take(cursor, count * sizeof(struct openrgb_color));
	request->color_count = request->colors ? count : 0;
}

/* Sets the flags by the fields present. The client's own flags and ranges only echo ours. */
static void take_mode(struct cursor *cursor, uint32_t version, struct openrgb_request *request)
{
	struct openrgb_settings *settings = &request->settings;
	bool has_brightness = version >= OPENRGB_VERSION_BRIGHTNESS;

	settings->flags = OPENRGB_HAS_SPEED | OPENRGB_HAS_LEFT_RIGHT;
	(void)take(cursor, take16(cursor));                        /* name */
	(void)take(cursor, (has_brightness ? 8 : 6) * FIELD_SIZE); /* value, flags and ranges */
	settings->speed = take32(cursor);
	if (has_brightness) {
		settings->flags |= OPENRGB_HAS_BRIGHTNESS;
		settings->brightness = take32(cursor);
	}
	settings->direction = take32(cursor);
	(void)take32(cursor); /* colour mode */
	take_colors(cursor, take16(cursor), request);
	if (request->color_count > 0) {
		settings->flags |= OPENRGB_HAS_MODE_COLOR;
		settings->color = request->colors[0];
	}
}

static void take_name(struct cursor *cursor, struct openrgb_request *request)
{
	size_t size = cursor->left;

	request->name = take(cursor, size);
	request->name_length = strnlen(request->name, size);
}

/* Some payloads start with their own size. The header has said it already, and is what counts. */
static void skip_size(struct cursor *cursor)
{
	(void)take32(cursor);
}

static void take_payload(struct cursor *cursor, uint32_t version, struct openrgb_request *request)
{
	switch (request->id) {
	case OPENRGB_PROTOCOL_VERSION:
	case OPENRGB_DEVICE:
		request->number = cursor->left > 0 ? take32(cursor) : 0; /* version 0 names none */
		break;
	case OPENRGB_CLIENT_NAME:
	case OPENRGB_SAVE_PROFILE:
	case OPENRGB_LOAD_PROFILE:
	case OPENRGB_DELETE_PROFILE:
		take_name(cursor, request);
		break;
	case OPENRGB_SET_LEDS:
		skip_size(cursor);
		take_colors(cursor, take16(cursor), request);
		break;
	case OPENRGB_SET_ZONE:
		skip_size(cursor);
		request->number = take32(cursor);
		take_colors(cursor, take16(cursor), request);
		break;
	case OPENRGB_SET_LED:
		request->number = take32(cursor);
		take_colors(cursor, 1, request);
		break;
	case OPENRGB_SET_MODE:
	case OPENRGB_SAVE_MODE:
		skip_size(cursor);
		request->number = take32(cursor);
		take_mode(cursor, version, request);
		break;
	default:
		(void)take(cursor, cursor->left);
	}
}

int openrgb_request_decode(const uint8_t *bytes, size_t size, uint32_t version,
                           struct openrgb_request *ret)
{
	struct cursor cursor = { .bytes = bytes, .left = size };
	struct openrgb_request request = { 0 };

	if (memcmp(bytes, OPENRGB_MAGIC, MIN(size, FIELD_SIZE)) != 0)
		return -EPROTO;
	(void)take32(&cursor);
	request.device = take32(&cursor);
	request.id = take32(&cursor);

	uint32_t length = take32(&cursor);

	if (length > OPENRGB_REQUEST_MAX - OPENRGB_HEADER_SIZE)
		return -EMSGSIZE;
	if (cursor.overrun || length > cursor.left)
		return 0;

	cursor.left = length;
	take_payload(&cursor, version, &request);
	if (cursor.overrun || cursor.left > 0)
		return -EBADMSG;
	*ret = request;
	return OPENRGB_HEADER_SIZE + (int)length;
}
