#include "lib/board/led-colors.h"

#include <math.h>

#include "lib/util/text.h"
#include "lib/value/value.h"

bool led_colors_parse(const char *text, struct led_colors *ret)
{
	struct led_colors colors = { 0 };

	if (text_equal(text, "mono"))
		text = "w";
	for (const char *c = text; *(c = list_skip_separators(c)); c++) {
		int role = choice_find("r|g|b|w", (char[]){ *c, '\0' });

		if (role < 0 || led_colors_find(&colors, role) >= 0)
			return false;
		colors.roles[colors.count++] = role;
	}
	if (colors.count > 0)
		*ret = colors;
	return colors.count > 0;
}

int led_colors_find(const struct led_colors *colors, enum color_role role)
{
	for (unsigned part = 0; part < colors->count; part++)
		if (colors->roles[part] == role)
			return (int)part;
	return -1;
}

const char *led_colors_name(const struct led_colors *colors, unsigned part)
{
	static const char *const names[] = { "red", "green", "blue", "white" };

	return led_colors_are_mono(colors) ? "mono" : names[colors->roles[part]];
}

static float white_level(const struct led_colors *colors, struct color pixel)
{
	if (led_colors_find(colors, ROLE_WHITE) < 0)
		return 0;
	return colors->count == 1 ? color_peak(pixel) : fminf(fminf(pixel.r, pixel.g), pixel.b);
}

void led_colors_split(const struct led_colors *colors, struct color pixel, float gamma,
                      float levels[LED_MAX_CHANNELS])
{
	float white = white_level(colors, pixel);
	float by_role[] = { pixel.r, pixel.g, pixel.b, white };

	for (unsigned part = 0; part < colors->count; part++) {
		float level = by_role[colors->roles[part]];

		/* Light adds up and levels do not, so white's share is taken off after gamma. */
		if (white > 0 && colors->roles[part] != ROLE_WHITE)
			level = powf(fmaxf(powf(level, gamma) - powf(white, gamma), 0), 1 / gamma);
		levels[part] = level;
	}
}

struct color led_colors_join(const struct led_colors *colors, const double *light, double gamma)
{
	double by_role[LED_MAX_CHANNELS] = { 0 };
	float parts[3];

	for (unsigned part = 0; part < colors->count; part++)
		by_role[colors->roles[part]] = light[part];
	for (size_t role = 0; role < ARRAY_SIZE(parts); role++)
		parts[role] = (float)pow(by_role[role] + by_role[ROLE_WHITE], 1 / gamma);
	return color_rgb(parts[0], parts[1], parts[2]);
}

struct color led_colors_show(const struct led_colors *colors, struct color pixel)
{
	float white = white_level(colors, pixel);

	return color_rgb(led_colors_find(colors, ROLE_RED) >= 0 ? pixel.r : white,
	                 led_colors_find(colors, ROLE_GREEN) >= 0 ? pixel.g : white,
	                 led_colors_find(colors, ROLE_BLUE) >= 0 ? pixel.b : white);
}
