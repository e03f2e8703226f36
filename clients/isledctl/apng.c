/*
 * libpng compresses each frame and writes each chunk, but knows nothing of animation. The fields of
 * acTL, fcTL and fdAT are those of the PNG specification, third edition.
 */
#include "clients/isledctl/apng.h"

#include <png.h>
#include <string.h>

#include "lib/util/memory.h"

#define SIGNATURE_BYTES 8
#define CHUNK_OVERHEAD 12 /* length, name and checksum */

struct rectangle {
	unsigned x, y, width, height;
};

struct apng_frame {
	struct rectangle area;
	struct bytes png; /* a whole file of that area */
	unsigned ticks;   /* how many images it stands for */
};

/* Writes to memory, so the only failure is to run out of it, on which libpng aborts too. */
static png_structp open_writer(struct bytes *file)
{
	FILE *out = open_memstream(&file->data, &file->size);
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);

	if (!out || !png)
		abort();
	png_init_io(png, out);
	return png;
}

static void close_writer(png_structp png, png_infopp info)
{
	if (fclose(png_get_io_ptr(png)) != 0)
		abort();
	png_destroy_write_struct(&png, info);
}

static struct bytes encode_area(const struct image *image, struct rectangle area)
{
	struct bytes file = { 0 };
	png_structp png = open_writer(&file);
	png_infop info = png_create_info_struct(png);
	size_t stride = 3 * (size_t)image->width;
	const uint8_t *row = &image->rgb[area.y * stride + 3 * (size_t)area.x];

	png_set_IHDR(png, info, area.width, area.height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
	             PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_NONE | PNG_FILTER_UP);
	png_write_info(png, info);
	for (unsigned y = 0; y < area.height; y++, row += stride) {
		/* For blocks of one colour, this packs better than libpng's own choice. */
		if (y > 0)
			png_set_filter(png, PNG_FILTER_TYPE_DEFAULT,
			               memcmp(row, row - stride, 3 * (size_t)area.width) == 0
			                       ? PNG_FILTER_UP
			                       : PNG_FILTER_NONE);
		png_write_row(png, row);
	}
	png_write_end(png, NULL);
	close_writer(png, &info);
	return file;
}

struct bytes png_encode(const struct image *image)
{
	return encode_area(image, (struct rectangle){ 0, 0, image->width, image->height });
}

/* Its width is 0 if the images are the same. */
static struct rectangle find_changes(const struct image *was, const struct image *is)
{
	unsigned left = is->width, top = is->height, right = 0, bottom = 0;

	for (unsigned y = 0; y < is->height; y++) {
		for (unsigned x = 0; x < is->width; x++) {
			size_t at = 3 * ((size_t)y * is->width + x);

			if (was->rgb && memcmp(&was->rgb[at], &is->rgb[at], 3) == 0)
				continue;
			left = MIN(left, x);
			top = MIN(top, y);
			right = MAX(right, x + 1);
			bottom = y + 1;
		}
	}
	return right > 0 ? (struct rectangle){ left, top, right - left, bottom - top }
	                 : (struct rectangle){ 0 };
}

void apng_add(struct apng *apng, const struct image *image)
{
	struct apng_frame frame = { .area = find_changes(&apng->last, image), .ticks = 1 };

	if (frame.area.width == 0) {
		apng->frames[apng->frame_count - 1].ticks++;
		return;
	}
	frame.png = encode_area(image, frame.area);
	*APPEND(apng->frames, apng->frame_count) = frame;
	free(apng->last.rgb);
	apng->last = *image;
	apng->last.rgb = xmemdup(image->rgb, 3 * (size_t)image->width * image->height);
}

/* Copies a file's chunks of one name. With a `sequence` to number them by, they become fdAT. */
static void copy_chunks(png_structp png, const struct bytes *file, const char *name,
                        uint32_t *sequence)
{
	const uint8_t *data = (const uint8_t *)file->data;

	for (size_t at = SIGNATURE_BYTES, size; at < file->size; at += size + CHUNK_OVERHEAD) {
		uint8_t number[4];

		size = png_get_uint_32(&data[at]);
		if (memcmp(&data[at + 4], name, 4) != 0)
			continue;
		if (!sequence) {
			png_write_chunk(png, &data[at + 4], &data[at + 8], size);
			continue;
		}
		png_save_uint_32(number, (*sequence)++);
		png_write_chunk_start(png, (png_const_bytep) "fdAT",
		                      (png_uint_32)(size + sizeof(number)));
		png_write_chunk_data(png, number, sizeof(number));
		png_write_chunk_data(png, &data[at + 8], size);
		png_write_chunk_end(png);
	}
}

/* The last two fields stay 0: the frame replaces its area, and stays under the next. */
static void write_frame_control(png_structp png, const struct apng_frame *frame, unsigned fps,
                                uint32_t sequence)
{
	uint8_t fields[26] = { 0 };

	png_save_uint_32(&fields[0], sequence);
	png_save_uint_32(&fields[4], frame->area.width);
	png_save_uint_32(&fields[8], frame->area.height);
	png_save_uint_32(&fields[12], frame->area.x);
	png_save_uint_32(&fields[16], frame->area.y);
	png_save_uint_16(&fields[20], frame->ticks);
	png_save_uint_16(&fields[22], fps);
	png_write_chunk(png, (png_const_bytep) "fcTL", fields, sizeof(fields));
}

struct bytes apng_encode(const struct apng *apng)
{
	struct bytes file = { 0 };
	png_structp png = open_writer(&file);
	uint8_t animation_control[8] = { 0 }; /* 0 plays means for ever */
	uint32_t sequence = 0;

	png_write_sig(png);
	copy_chunks(png, &apng->frames[0].png, "IHDR", NULL);
	png_save_uint_32(animation_control, (png_uint_32)apng->frame_count);
	png_write_chunk(png, (png_const_bytep) "acTL", animation_control,
	                sizeof(animation_control));
	for (size_t i = 0; i < apng->frame_count; i++) {
		write_frame_control(png, &apng->frames[i], apng->fps, sequence++);
		copy_chunks(png, &apng->frames[i].png, "IDAT", i > 0 ? &sequence : NULL);
	}
	copy_chunks(png, &apng->frames[0].png, "IEND", NULL);
	close_writer(png, NULL);
	return file;
}

void apng_clear(struct apng *apng)
{
	for (size_t i = 0; i < apng->frame_count; i++)
		free(apng->frames[i].png.data);
	free(apng->frames);
	free(apng->last.rgb);
}
