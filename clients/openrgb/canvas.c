#include "clients/openrgb/canvas.h"

#include <string.h>

/* A still picture may paint an LED twice: a wipe, then its colour. A third time means a stream. */
#define STREAM_COATS 3
/* Frames come closer together than this, and the steps of Home Assistant's slider do not. */
#define FRAME_GAP (400 * USEC_PER_MSEC)
/* A program takes less than this to stop, and a person more to go from a picker to Quit. */
#define FLOW_TIME USEC_PER_SEC
#define REST_TIME (2 * USEC_PER_SEC)

void picture_set(struct picture *picture, size_t led, struct openrgb_color color)
{
	picture->painted_count += !picture->painted[led];
	picture->painted[led] = true;
	picture->colors[led] = color;
}

void picture_lay_over(struct picture *below, const struct picture *above)
{
	for (size_t i = 0; i < CANVAS_MAX_LEDS; i++)
		if (above->painted[i])
			picture_set(below, i, above->colors[i]);
}

void canvas_paint(struct canvas *canvas, const void *painter, size_t first,
                  const struct openrgb_color *colors, size_t count, usec_t now)
{
	if (now - canvas->painted_at >= FRAME_GAP)
		memset(canvas->coats, 0, sizeof(canvas->coats));
	if (!canvas_flows(canvas, now))
		canvas->is_stream = false;
	canvas->painter = painter;
	canvas->painted_at = now;
	for (size_t i = 0; i < count; i++) {
		picture_set(&canvas->picture, first + i, colors[i]);
		canvas->is_stream |= ++canvas->coats[first + i] >= STREAM_COATS;
	}
}

usec_t canvas_rests_at(const struct canvas *canvas)
{
	return canvas->picture.painted_count > 0 ? canvas->painted_at + REST_TIME : USEC_NEVER;
}

bool canvas_flows(const struct canvas *canvas, usec_t now)
{
	return canvas->is_stream && now - canvas->painted_at < FLOW_TIME;
}
