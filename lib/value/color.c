#include "lib/value/color.h"

#include <math.h>

/* The transfer function of IEC 61966-2-1. */
static float to_linear(float code)
{
	return code <= 0.04045F ? code / 12.92F : powf((code + 0.055F) / 1.055F, 2.4F);
}

static float to_code(float light)
{
	if (light <= 0.0031308F)
		return MAX(light, 0) * 12.92F;
	return light >= 1 ? 1 : 1.055F * powf(light, 1 / 2.4F) - 0.055F;
}

struct color color_from_linear(float r, float g, float b)
{
	return color_rgb(to_code(r), to_code(g), to_code(b));
}

/* The matrices are those of Björn Ottosson's definition of Oklab. */
static struct oklab to_oklab(struct color color)
{
	float r = to_linear(color.r), g = to_linear(color.g), b = to_linear(color.b);
	float l = cbrtf(0.4122214708F * r + 0.5363325363F * g + 0.0514459929F * b);
	float m = cbrtf(0.2119034982F * r + 0.6806995451F * g + 0.1073969566F * b);
	float s = cbrtf(0.0883024619F * r + 0.2817188376F * g + 0.6299787005F * b);

	return (struct oklab){
		0.2104542553F * l + 0.7936177850F * m - 0.0040720468F * s,
		1.9779984951F * l - 2.4285922050F * m + 0.4505937099F * s,
		0.0259040371F * l + 0.7827717662F * m - 0.8086757660F * s,
	};
}

static float cube(float x)
{
	return x * x * x;
}

static struct color from_oklab(struct oklab lab)
{
	float l = cube(lab.l + 0.3963377774F * lab.a + 0.2158037573F * lab.b);
	float m = cube(lab.l - 0.1055613458F * lab.a - 0.0638541728F * lab.b);
	float s = cube(lab.l - 0.0894841775F * lab.a - 1.2914855480F * lab.b);

	return color_from_linear(4.0767416621F * l - 3.3077115913F * m + 0.2309699292F * s,
	                         -1.2684380046F * l + 2.6097574011F * m - 0.3413193965F * s,
	                         -0.0041960863F * l - 0.7034186147F * m + 1.7076147010F * s);
}

struct color color_from_bytes(const uint8_t bytes[3])
{
	return color_rgb((float)bytes[0] / 255, (float)bytes[1] / 255, (float)bytes[2] / 255);
}

static uint8_t to_byte(float code)
{
	return (uint8_t)lrintf(CLAMP(code, 0, 1) * 255);
}

void color_to_bytes(struct color color, uint8_t bytes[3])
{
	bytes[0] = to_byte(color.r);
	bytes[1] = to_byte(color.g);
	bytes[2] = to_byte(color.b);
}

void stop_set_color(struct stop *stop, struct color color)
{
	stop->color = color;
	stop->lab = to_oklab(color);
}

static struct color mix_opaque(const struct stop *from, const struct stop *to, float amount)
{
	if (amount <= 0 || color_equal(from->color, to->color))
		return from->color;
	if (amount >= 1)
		return to->color;
	return from_oklab((struct oklab){
		from->lab.l + (to->lab.l - from->lab.l) * amount,
		from->lab.a + (to->lab.a - from->lab.a) * amount,
		from->lab.b + (to->lab.b - from->lab.b) * amount,
	});
}

struct color stop_mix(const struct stop *from, const struct stop *to, float amount)
{
	if (from->color.clear == to->color.clear || amount <= 0 || amount >= 1) {
		struct color mix = mix_opaque(from, to, amount);

		mix.clear = amount >= 1 ? to->color.clear : from->color.clear;
		return mix;
	}

	/* Each colour counts as much as it covers. */
	float to_covers = (1 - to->color.clear) * amount;
	float both_cover = (1 - from->color.clear) * (1 - amount) + to_covers;
	struct color mix = mix_opaque(from, to, to_covers / both_cover);

	mix.clear = MAX(1 - both_cover, 0);
	return mix;
}

struct color color_mix(struct color from, struct color to, float amount)
{
	struct stop first, second;

	if (amount <= 0)
		return from;
	if (amount >= 1)
		return to;
	stop_set_color(&first, from);
	stop_set_color(&second, to);
	return stop_mix(&first, &second, amount);
}

bool palette_mentions_color(const struct palette *palette)
{
	for (size_t i = 0; i < palette->count; i++)
		if (palette->stops[i].is_color_key)
			return true;
	return false;
}

struct color palette_at(const struct palette *palette, float place)
{
	size_t last = palette->count - 1;
	float scaled = CLAMP(place, 0, 1) * (float)last;
	size_t index = (size_t)scaled;

	if (index >= last)
		return palette->stops[last].color;
	return stop_mix(&palette->stops[index], &palette->stops[index + 1], scaled - (float)index);
}
