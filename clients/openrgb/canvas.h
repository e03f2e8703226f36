/*
 * The pixels that clients have sent to one device. The protocol does not say whether they are a
 * setting or a frame of a stream, so the canvas tells by how they arrive.
 */
#pragma once

#include "protocol/openrgb/packet.h"

/* About as many pixels as fit one request of OPENRGB_REQUEST_MAX bytes. */
#define CANVAS_MAX_LEDS 1000

struct canvas_led {
	struct openrgb_color color;
	bool painted;
	unsigned coats; /* times painted in the painter's present run of updates */
};

/* Zeroed, it is empty. */
struct canvas {
	struct canvas_led leds[CANVAS_MAX_LEDS];
	bool direct; /* a client has taken direct control, with pixels or without */
	bool is_stream;
	const void *painter; /* the last client to touch it, while that is connected */
	usec_t painted_at;
};

void canvas_go_direct(struct canvas *canvas, const void *painter);

/* The LEDs must lie within the canvas. */
void canvas_paint(struct canvas *canvas, const void *painter, size_t first,
                  const struct openrgb_color *colors, size_t count, usec_t now);

/* A client has gone. Returns whether its pixels went with it. */
bool canvas_release(struct canvas *canvas, const void *painter);

size_t canvas_count_painted(const struct canvas *canvas);
