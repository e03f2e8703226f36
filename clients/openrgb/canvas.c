#include "clients/openrgb/canvas.h"

/* A still picture may paint an LED twice: a wipe, then its colour. A third time means a stream. */
#define STREAM_COATS 3
#define RUN_GAP (2 * USEC_PER_SEC)

static void start_run(struct canvas *canvas, const void *painter)
{
	for (size_t i = 0; i < CANVAS_MAX_LEDS; i++)
		canvas->leds[i].coats = 0;
	canvas->painter = painter;
	canvas->is_stream = false;
}

void canvas_go_direct(struct canvas *canvas, const void *painter)
{
	if (!canvas->direct)
		start_run(canvas, painter);
	canvas->direct = true;
}

void canvas_paint(struct canvas *canvas, const void *painter, size_t first,
                  const struct openrgb_color *colors, size_t count, usec_t now)
{
	if (painter != canvas->painter || now - canvas->painted_at >= RUN_GAP)
		start_run(canvas, painter);
	canvas->direct = true;
	canvas->painted_at = now;
	for (size_t i = 0; i < count; i++) {
		struct canvas_led *led = &canvas->leds[first + i];

		led->color = colors[i];
		led->painted = true;
		canvas->is_stream |= ++led->coats >= STREAM_COATS;
	}
}

bool canvas_release(struct canvas *canvas, const void *painter)
{
	if (canvas->painter != painter)
		return false;

	bool was_stream = canvas->is_stream;

	if (was_stream || canvas_count_painted(canvas) == 0)
		*canvas = (struct canvas){ 0 };
	canvas->painter = NULL;
	return was_stream;
}

size_t canvas_count_painted(const struct canvas *canvas)
{
	size_t count = 0;

	for (size_t i = 0; i < CANVAS_MAX_LEDS; i++)
		count += canvas->leds[i].painted;
	return count;
}
