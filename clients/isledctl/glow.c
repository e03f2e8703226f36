#include "clients/isledctl/glow.h"

#include <math.h>

#include "lib/util/memory.h"

#define HALO_STRENGTH 0.06F /* of an LED's light, just outside it */
#define CORNER_COVER 0.3F

/* Light adds up, so it is kept as the square of sRGB, which is near enough to linear. */
struct light_map {
	int width, height;
	float (*light)[3];
};

static float light_of(unsigned code)
{
	return (float)(code * code) / (255.0F * 255.0F);
}

static unsigned part_of(uint32_t color, int part)
{
	return color >> (16 - 8 * part) & 0xff;
}

static float *pixel_at(const struct light_map *map, int x, int y)
{
	bool inside = x >= 0 && x < map->width && y >= 0 && y < map->height;

	return inside ? map->light[y * map->width + x] : NULL;
}

static void add_halo(const struct light_map *map, const struct spot *spot, const uint8_t *rgb)
{
	int reach = spot->size > 1 ? spot->size + 1 : 0;
	float middle = (float)(spot->size - 1) / 2;

	for (int y = -reach; y < spot->size + reach; y++) {
		for (int x = -reach; x < spot->size + reach; x++) {
			float *pixel = pixel_at(map, spot->x + x, spot->y + y);
			float gap = hypotf((float)x - middle, (float)y - middle) - middle - 1;
			float fade = CLAMP(1 - gap / (float)MAX(reach, 1), 0, 1);

			for (int part = 0; pixel && part < 3; part++)
				pixel[part] += HALO_STRENGTH * powf(fade, 4) * light_of(rgb[part]);
		}
	}
}

/* A lit LED shows its own colour exactly, and fades into the grey of an unlit one. */
static void draw_lamp(const struct light_map *map, const struct spot *spot, const uint8_t *rgb)
{
	float darkness = powf(1 - (float)MAX(MAX(rgb[0], rgb[1]), rgb[2]) / 255, 4);
	int last = spot->size - 1;

	for (int y = 0; y <= last; y++) {
		for (int x = 0; x <= last; x++) {
			float *pixel = pixel_at(map, spot->x + x, spot->y + y);
			bool corner = last >= 3 && x % last == 0 && y % last == 0;

			for (int part = 0; pixel && part < 3; part++) {
				float light = light_of(rgb[part]) +
				              darkness * light_of(part_of(INK_UNLIT, part));

				pixel[part] += (corner ? CORNER_COVER : 1) * (light - pixel[part]);
			}
		}
	}
}

static uint32_t color_at(const struct light_map *map, int x, int y)
{
	const float *pixel = map->light[y * map->width + x];
	uint32_t color = 0;

	for (int part = 0; part < 3; part++)
		color = color << 8 | (uint32_t)lroundf(255 * sqrtf(CLAMP(pixel[part], 0, 1)));
	return color;
}

void glow_paint(struct screen *screen, int top, int rows, const struct spot *spots,
                const uint8_t *rgb, size_t count)
{
	struct light_map map = { screen->columns, 2 * rows, NULL };

	map.light = xcalloc(map.width * map.height, sizeof(*map.light));
	for (int i = 0; i < map.width * map.height; i++)
		for (int part = 0; part < 3; part++)
			map.light[i][part] = light_of(part_of(INK_GROUND, part));
	for (size_t i = 0; i < count; i++)
		add_halo(&map, &spots[i], &rgb[3 * i]);
	for (size_t i = 0; i < count; i++)
		draw_lamp(&map, &spots[i], &rgb[3 * i]);
	for (int y = 0; y < rows; y++)
		for (int x = 0; x < map.width; x++)
			screen_pixels(screen, x, top + y, color_at(&map, x, 2 * y),
			              color_at(&map, x, 2 * y + 1));
	free(map.light);
}
