#include "protocol/chips/kernel/class.h"

#include <math.h>
#include <string.h>

#include "lib/util/text.h"
#include "lib/value/value.h"

/*
 * The names of the kernel's led_colors[], each with a rough share of red, green and blue light.
 * Emitters take their part of a colour in this order. Any other, such as "ir", stays dark.
 */
static const struct {
	const char *name;
	double rgb[3];
} colors[] = {
	{ "white", { 1, 1, 1 } },   { "pink", { 1, 0.2, 0.5 } }, { "yellow", { 1, 1, 0 } },
	{ "amber", { 1, 0.5, 0 } }, { "orange", { 1, 0.3, 0 } }, { "lime", { 0.5, 1, 0 } },
	{ "cyan", { 0, 1, 1 } },    { "purple", { 1, 0, 1 } },   { "violet", { 0.3, 0, 1 } },
	{ "red", { 1, 0, 0 } },     { "green", { 0, 1, 0 } },    { "blue", { 0, 0, 1 } },
};

static bool next_name(const char **cursor, char name[LED_TRIGGER_SIZE])
{
	const char *start = *cursor + strspn(*cursor, " \n");
	size_t length = strcspn(start, " \n");

	text_format(name, LED_TRIGGER_SIZE, "%.*s", (int)length, start);
	*cursor = start + length;
	return length > 0;
}

struct led_triggers led_triggers_parse(const char *list)
{
	struct led_triggers triggers = { .active = "none" };
	char word[LED_TRIGGER_SIZE];
	/* In a folder of plain files, the name that was written last has replaced the list. */
	bool is_one_name = list && !strchr(list, ' ');

	while (list && next_name(&list, word)) {
		char *name = word + (word[0] == '[');

		if (name != word || is_one_name) {
			name[strcspn(name, "]")] = '\0';
			text_format(triggers.active, sizeof(triggers.active), "%s", name);
		}
		triggers.has_timer |= strcmp(name, "timer") == 0;
		triggers.has_pattern |= strcmp(name, "pattern") == 0;
	}
	return triggers;
}

bool led_emitters_parse(const char *max_brightness, const char *multi_index,
                        struct led_emitters *ret)
{
	char name[LED_TRIGGER_SIZE];

	*ret = (struct led_emitters){ 0 };
	while (multi_index && next_name(&multi_index, name)) {
		uint8_t color = 0;

		if (ret->count == LED_CLASS_MAX_COLORS)
			return false;
		while (color < ARRAY_SIZE(colors) && strcmp(colors[color].name, name) != 0)
			color++;
		ret->colors[ret->count++] = color;
	}
	return value_parse_digits(max_brightness, &ret->max) && ret->max > 0;
}

/* Takes out of `rest` as much as an emitter of this colour can show, and returns that amount. */
static double take_part(const double color[3], double rest[3])
{
	double amount = UINT8_MAX;

	for (size_t part = 0; part < 3; part++)
		if (color[part] > 0)
			amount = fmin(amount, rest[part] / color[part]);
	for (size_t part = 0; part < 3; part++)
		rest[part] = fmax(rest[part] - amount * color[part], 0);
	return amount;
}

static unsigned level_of(double amount, unsigned max, bool must_light)
{
	return (unsigned)fmax(round(amount * max / UINT8_MAX), must_light && amount > 0);
}

void led_emitters_mix(const struct led_emitters *emitters, const uint8_t rgb[3],
                      unsigned levels[LED_CLASS_MAX_COLORS])
{
	double rest[3] = { rgb[0], rgb[1], rgb[2] }, amounts[ARRAY_SIZE(colors) + 1] = { 0 };
	double strongest = 0;

	memset(levels, 0, LED_CLASS_MAX_COLORS * sizeof(*levels));
	if (emitters->count <= 1) {
		levels[0] = level_of(fmax(fmax(rest[0], rest[1]), rest[2]), emitters->max, true);
		return;
	}
	for (size_t color = 0; color < ARRAY_SIZE(colors); color++) {
		if (memchr(emitters->colors, (int)color, emitters->count))
			amounts[color] = take_part(colors[color].rgb, rest);
		strongest = fmax(strongest, amounts[color]);
	}
	for (size_t i = 0; i < emitters->count; i++) {
		double amount = amounts[emitters->colors[i]];

		levels[i] = level_of(amount, emitters->max, amount == strongest);
	}
}
