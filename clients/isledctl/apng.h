/* Makes PNG files in memory: still ones, and animated ones (APNG) that loop for ever. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct image {
	unsigned width, height;
	uint8_t *rgb; /* row by row */
};

struct bytes {
	char *data; /* the caller frees it */
	size_t size;
};

struct bytes png_encode(const struct image *image);

/* Starts zeroed, apart from `fps`. */
struct apng {
	unsigned fps;

	struct image last;
	struct apng_frame *frames;
	size_t frame_count;
};

/* Keeps only what differs from the image before. All have one size, and at most 65535 are added. */
void apng_add(struct apng *apng, const struct image *image);
/* Needs at least one image. */
struct bytes apng_encode(const struct apng *apng);
void apng_clear(struct apng *apng);
