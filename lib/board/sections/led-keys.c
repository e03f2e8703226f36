#include "lib/board/sections/led-keys.h"

#include <errno.h>
#include <string.h>

#include "lib/board/sections/chip-values.h"
#include "lib/board/sections/wiring.h"
#include "lib/board/target.h"

static int parse_order(const struct key *key, const char *text, void *field,
                       struct problem *problem)
{
	if (!led_colors_parse(text, field))
		return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
		                   key->type->description);
	return 0;
}

static const struct key_type key_order = { .parse = parse_order,
	                                   .description = "mono, or an order of r, g, b and w" };

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct led_section, member)
const struct key led_keys[] = {
	{ "chip",          &key_name,     FIELD(chip) },
	{ "channels",      &key_names,    FIELD(channels) },
	{ "order",         &key_order,    FIELD(order) },
	{ "position",      &key_position, FIELD(position) },
	{ "brightness",    &key_real,     FIELD(trim.brightness),    "100%", RANGE(UNIT_FRACTION, "1%", "100%") },
	{ "white-balance", &key_balance,  FIELD(trim.white_balance), "100% 100% 100%" },
	{ 0 },
};
/* clang-format on */

#define LED_ERROR(builder, section, key, ...) \
	report_error((builder)->report, section_key_origin(section, key), __VA_ARGS__)

static int claim_channel(const struct board_chip *chip, const char *text, const char **users,
                         const char *user, unsigned *ret, struct problem *problem)
{
	int r = channel_parse(chip, text, ret, problem);

	if (r < 0)
		return r;
	if (users[*ret - 1])
		return problem_set(problem, -EINVAL,
		                   "channel %s of chip '%s' is used twice, here and by '%s'", text,
		                   chip->name, users[*ret - 1]);
	users[*ret - 1] = user;
	return 0;
}

/* Gives the LED `count` channels, in the section's order or else in the usual one. */
static bool wire(struct builder *builder, const struct section *section, struct led_colors order,
                 const unsigned *channels, unsigned count, struct led *led)
{
	if (order.count > 0 && order.count != count) {
		LED_ERROR(builder, section, "order", "order: it has %u colours for %u channels",
		          order.count, count);
		return false;
	}
	if (order.count == 0 && count != 1 && count != 3) {
		LED_ERROR(
			builder, section, "channels",
			"channels: there are %u; an LED has one, or three for red, green and blue, or those that its 'order' names, such as rg or rgbw",
			count);
		return false;
	}
	if (order.count == 0)
		order = count == 1 ? LED_COLORS_MONO : LED_COLORS_RGB;
	led_wire(led, &order, channels);
	return true;
}

static bool read_channels(struct builder *builder, const struct section *section,
                          const char **users, struct led_section *parsed)
{
	const struct board_chip *chip = &builder->board->chips[parsed->led.chip];
	unsigned channels[LED_MAX_CHANNELS] = { 0 }, count = 0;
	const char *cursor = parsed->channels;
	struct problem problem;
	struct word word, item;
	bool good = true;

	while (list_next(&cursor, false, &word)) {
		int r = 0;

		for (unsigned i = 0; r >= 0 && range_item(word.text, i, &item); i++, count++)
			r = claim_channel(chip, item.text, users, section->name,
			                  &channels[MIN(count, LED_MAX_CHANNELS - 1)], &problem);
		if (r < 0) {
			LED_ERROR(builder, section, "channels", "channels: %s", problem.text);
			good = false;
		}
	}
	return good && wire(builder, section, parsed->order, channels, count, &parsed->led);
}

/* The chip that the section names, by its key or by a name such as panel.3. Or NO_CHIP. */
static size_t find_chip(struct builder *builder, const struct section *section, const char *name)
{
	if (name) {
		const struct name *found =
			builder_refer(builder, "chip", name, section_key_origin(section, "chip"));

		return found ? found->index : NO_CHIP;
	}

	struct word stem = target_stem(section->name);
	size_t chip = strcmp(stem.text, section->name) == 0
	                      ? NO_CHIP
	                      : board_find_chip(builder->board, stem.text);

	if (chip == NO_CHIP && !props_find(&section->keys, "chip"))
		report_error(
			builder->report, section->origin,
			"this section lacks the key 'chip', which takes a name; only an LED of a layout, such as [led panel.3], needs none");
	return chip;
}

void led_read(struct builder *builder, const struct section *section, struct chip_leds *chips,
              struct led_section *parsed)
{
	bool good = keys_apply(led_keys, &section->keys, section->origin, parsed, builder->report);
	size_t chip = find_chip(builder, section, parsed->chip);

	if (chip == NO_CHIP || !builder->board->chips[chip].model)
		return;
	parsed->led = (struct led){ .chip = chip, .position = parsed->position };
	text_format(parsed->led.name, sizeof(parsed->led.name), "%s", section->name);
	if (parsed->channels)
		good &= read_channels(builder, section, chips[chip].users, parsed);
	parsed->is_valid = good;
	parsed->is_pending = good && parsed->channels;
}

void led_reorder(struct builder *builder, const struct section *section,
                 const struct led_colors *from, struct led_colors to, struct led *led)
{
	unsigned channels[LED_MAX_CHANNELS] = { 0 };

	for (unsigned part = 0; part < led->colors.count; part++) {
		int place = led_colors_find(from, led->colors.roles[part]);

		channels[place >= 0 && from->count == led->colors.count ? (unsigned)place : part] =
			led->channels[part];
	}
	(void)wire(builder, section, to, channels, led->colors.count, led);
}
