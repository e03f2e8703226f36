#include "clients/isledctl/film.h"

#include <limits.h>
#include <string.h>

#include "lib/util/memory.h"

/* The image's pixels for each of a spot's. */
#define ZOOM 2
#define MARGIN 6
#define MAX_PITCH 9
/* A grey, so that dark LEDs show. */
#define BOARD_GREY 0x28

/* An LED is a square, since its equal rows keep the file small. */
struct square {
	unsigned x, y, size;
};

/* LEDs with a position share a pitch, and so do those without. */
static int find_pitch(const struct subject *subject, bool has_position)
{
	int pitch = MAX_PITCH;

	for (const struct spot *a = subject->spots; a < subject->spots + subject->count; a++) {
		for (const struct spot *b = subject->spots;
		     b < a && a->has_position == has_position; b++) {
			int distance = MAX(abs(a->x - b->x), abs(a->y - b->y));

			if (b->has_position == has_position && distance > 0)
				pitch = MIN(pitch, distance);
		}
	}
	return pitch;
}

/* Gives the image the size that holds all squares. */
static struct square *place_squares(const struct subject *subject, struct image *image)
{
	struct square *squares = NEW(struct square, subject->count);
	int left = INT_MAX, top = INT_MAX;

	/* The image grows to hold those that fall outside the area. */
	(void)spots_place(subject->spots, subject->count, subject->area);
	for (size_t i = 0; i < subject->count; i++) {
		left = MIN(left, subject->spots[i].x);
		top = MIN(top, subject->spots[i].y);
	}

	const int pitches[] = { find_pitch(subject, false), find_pitch(subject, true) };

	for (size_t i = 0; i < subject->count; i++) {
		const struct spot *spot = &subject->spots[i];
		int size = MAX(pitches[spot->has_position] - 1, 1);

		squares[i] = (struct square){ MARGIN + ZOOM * (spot->x - left),
			                      MARGIN + ZOOM * (spot->y - top), ZOOM * size };
		image->width = MAX(image->width, squares[i].x + squares[i].size + MARGIN);
		image->height = MAX(image->height, squares[i].y + squares[i].size + MARGIN);
	}
	return squares;
}

static void paint(struct image *image, struct square square, struct color light, bool mono)
{
	float peak = color_peak(light);
	uint8_t bytes[3];

	color_to_bytes(mono ? color_rgb(peak, peak, peak) : light, bytes);
	for (size_t y = square.y; y < square.y + square.size; y++)
		for (size_t x = square.x; x < square.x + square.size; x++)
			memcpy(&image->rgb[3 * (y * image->width + x)], bytes, sizeof(bytes));
}

struct bytes film(const struct subject *subject, struct film_options options)
{
	CLEAR_WITH(apng_clear) struct apng apng = { .fps = options.fps };
	CLEANUP(free) struct color *lights = NEW(struct color, subject->count);
	struct image image = { 0 };
	CLEANUP(free) struct square *squares = place_squares(subject, &image);
	size_t size = 3 * (size_t)image.width * image.height;
	CLEANUP(free) uint8_t *rgb = NEW(uint8_t, size);

	image.rgb = memset(rgb, BOARD_GREY, size);
	for (unsigned frame = 0; frame < options.frames; frame++) {
		subject->draw(subject->userdata, frame * USEC_PER_SEC / options.fps, lights);
		for (size_t i = 0; i < subject->count; i++)
			paint(&image, squares[i], lights[i], options.mono);
		apng_add(&apng, &image);
	}
	return apng_encode(&apng);
}
