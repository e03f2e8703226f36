/*
 * The server's side of the OpenRGB SDK protocol. A packet is "ORGB", a device index, an ID and the
 * length of its payload, each 32 bits and little-endian, and then the payload.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

#define OPENRGB_MAGIC "ORGB"
#define OPENRGB_HEADER_SIZE 16
#define OPENRGB_REQUEST_MAX 4096 /* with its header; a pixel takes 4 */

#define OPENRGB_VERSION 4
#define OPENRGB_VERSION_VENDOR 1 /* the first to have each of these */
#define OPENRGB_VERSION_BRIGHTNESS 3
#define OPENRGB_VERSION_SEGMENTS 4

/* The server chooses these ranges. */
#define OPENRGB_SPEED_MIN 10
#define OPENRGB_SPEED_MAX 400
#define OPENRGB_BRIGHTNESS_MAX 100

enum openrgb_id {
	OPENRGB_DEVICE_COUNT = 0,
	OPENRGB_DEVICE = 1,
	OPENRGB_PROTOCOL_VERSION = 40,
	OPENRGB_CLIENT_NAME = 50,
	OPENRGB_LIST_CHANGED = 100,
	OPENRGB_PROFILES = 150,
	OPENRGB_SAVE_PROFILE = 151,
	OPENRGB_LOAD_PROFILE = 152,
	OPENRGB_DELETE_PROFILE = 153,
	OPENRGB_PLUGINS = 200,
	OPENRGB_SET_LEDS = 1050,
	OPENRGB_SET_ZONE = 1051,
	OPENRGB_SET_LED = 1052,
	OPENRGB_GO_DIRECT = 1100,
	OPENRGB_SET_MODE = 1101,
	OPENRGB_SAVE_MODE = 1102,
};

enum openrgb_mode_flag {
	OPENRGB_HAS_SPEED = 1 << 0,
	OPENRGB_HAS_LEFT_RIGHT = 1 << 1,
	OPENRGB_HAS_BRIGHTNESS = 1 << 4,
	OPENRGB_HAS_LED_COLORS = 1 << 5,
	OPENRGB_HAS_MODE_COLOR = 1 << 6,
};

enum openrgb_direction {
	OPENRGB_LEFT,
	OPENRGB_RIGHT
};

/* As on the wire. */
struct openrgb_color {
	uint8_t rgb[3];
	uint8_t padding;
};

/* What a user can adjust in a mode. The flags say which of the fields count. */
struct openrgb_settings {
	uint32_t flags;
	uint32_t speed, brightness, direction;
	struct openrgb_color color;
};

struct openrgb_request {
	uint32_t device;
	uint32_t id;     /* one that is not an openrgb_id has had its payload skipped */
	uint32_t number; /* the version, zone, LED or mode that it names */
	const struct openrgb_color *colors; /* these point into the packet */
	size_t color_count;
	const char
		*name; /* of the client or a profile: any bytes, in the packet, with no end mark */
	size_t name_length;
	struct openrgb_settings settings;
};

/*
 * Reads the first packet of any bytes, from a client that speaks `version`. Returns its size, 0 if
 * it is not all there yet, -EPROTO if it is not OpenRGB, -EMSGSIZE if it is too long, or -EBADMSG
 * if the payload is not what its ID and counts say.
 */
MUST_USE int openrgb_request_decode(const uint8_t *bytes, size_t size, uint32_t version,
                                    struct openrgb_request *ret);

struct openrgb_mode {
	const char *name;
	struct openrgb_settings settings;
};

#define OPENRGB_NO_LED UINT32_MAX

/* A named run of LEDs within a zone. */
struct openrgb_segment {
	char *name;
	size_t first, led_count;
};

/* The zones of a device take its LEDs in order, so they neither overlap nor leave any out. */
struct openrgb_zone {
	char *name;
	size_t led_count;
	size_t width, height;
	uint32_t *matrix; /* or NULL. Row by row, an index within the zone or OPENRGB_NO_LED */
	struct openrgb_segment *segments;
	size_t segment_count;
};

/* An LED strip. Its counts and the lengths of its strings must fit 16 bits. */
struct openrgb_device {
	const char *name, *vendor, *description, *version, *location;
	const struct openrgb_mode *modes;
	size_t mode_count, active_mode;
	const struct openrgb_zone *zones;
	size_t zone_count;
	bool with_segments; /* otherwise each zone is sent as if it had none */
	char *const *led_names;
	const struct openrgb_color *colors;
	size_t led_count;
};

struct openrgb_reply {
	uint32_t device;
	enum openrgb_id id;
	uint32_t number; /* the count or the version; for a device, the version to write it in */
	const struct openrgb_device *description;
	char *const *profiles; /* `number` of them */
};

/* Returns the size of the packet, and writes as much of it as fits. */
size_t openrgb_reply_encode(const struct openrgb_reply *reply, uint8_t *bytes, size_t capacity);
