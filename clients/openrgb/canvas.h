/*
 * The pixels that clients have sent to one device, until they come to rest. The protocol does not
 * say whether they are a setting or a frame of a stream, so the canvas tells by how they arrive.
 */
#pragma once

#include "protocol/openrgb/packet.h"

/* About as many pixels as fit one request of OPENRGB_REQUEST_MAX bytes. */
#define CANVAS_MAX_LEDS 1000

/* Colours for some of a device's LEDs. Zeroed, it is empty. */
struct picture {
	struct openrgb_color colors[CANVAS_MAX_LEDS];
	bool painted[CANVAS_MAX_LEDS];
	size_t painted_count;
};

void picture_set(struct picture *picture, size_t led, struct openrgb_color color);
void picture_lay_over(struct picture *below, const struct picture *above);

/* Zeroed, it is empty. */
struct canvas {
	struct picture picture;
	unsigned coats[CANVAS_MAX_LEDS]; /* times painted in the present run of quick updates */
	bool is_stream;
	const void *painter; /* the last client to touch it */
	usec_t painted_at;
};

/* The LEDs must lie within the canvas. */
void canvas_paint(struct canvas *canvas, const void *painter, size_t first,
                  const struct openrgb_color *colors, size_t count, usec_t now);

/* When the picture counts as at rest if nothing more comes, or USEC_NEVER if it is empty. */
usec_t canvas_rests_at(const struct canvas *canvas);

/* Whether the picture is only the latest frame of a stream. */
bool canvas_flows(const struct canvas *canvas, usec_t now);
