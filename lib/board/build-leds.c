/* LEDs: first those that a chip's layout makes, then its [led] sections in their order. */
#include <errno.h>

#include "lib/board/builder.h"

/* For each channel of one chip, the name of what uses it. */
typedef const char *channel_users[CHIP_MAX_CHANNELS + 1];

static unsigned scanned_channels(const struct board_chip *chip)
{
	return chip->model->columns ? chip->model->columns * chip->settings.scan_lines
	                            : chip->model->channels;
}

static int claim_channel(const struct board_chip *chip, const char *text, channel_users users,
                         struct led *led, struct problem *problem)
{
	unsigned channel;
	int r = channel_parse(text, chip->model, &channel, problem);

	if (r < 0)
		return r;
	if (channel > scanned_channels(chip))
		return problem_set(problem, -EINVAL,
		                   "%s is on a line that scan-lines = %u leaves out", text,
		                   chip->settings.scan_lines);
	if (users[channel])
		return problem_set(problem, -EINVAL,
		                   "channel %s of chip '%s' is used twice, here and by '%s'", text,
		                   chip->name, users[channel]);
	users[channel] = led->name;
	if (led->channel_count < ARRAY_SIZE(led->channels))
		led->channels[led->channel_count] = (uint8_t)channel;
	led->channel_count++;
	return 0;
}

static bool read_led(struct builder *builder, const struct section *section, channel_users *users,
                     struct led *led)
{
	struct origin channels = section_key_origin(section, "channels");
	struct led_section parsed = { 0 };
	struct problem problem;
	struct word word;
	bool good = keys_apply(led_keys, &section->keys, section->origin, &parsed, builder->report);
	const struct name *chip = NULL;

	if (parsed.chip)
		chip = builder_refer(builder, SECTION_CHIP, parsed.chip,
		                     section_key_origin(section, "chip"));
	if (!chip || !parsed.channels || !builder->chips[chip->index].chip.model)
		return false;

	*led = (struct led){ .chip = chip->index, .position = parsed.position };
	text_format(led->name, sizeof(led->name), "%s", section->name);
	while (list_next(&parsed.channels, false, &word)) {
		struct word item;
		int r = 0;

		for (unsigned i = 0; r >= 0 && range_item(word.text, i, &item); i++)
			r = claim_channel(&builder->chips[led->chip].chip, item.text,
			                  users[led->chip], led, &problem);
		if (r < 0) {
			report_error(builder->report, channels, "channels: %s", problem.text);
			good = false;
		}
	}
	if (good && led->channel_count != 1 && led->channel_count != 3) {
		report_error(
			builder->report, channels,
			"channels: there are %u; an LED has one, or three for red, green and blue",
			led->channel_count);
		good = false;
	}
	return good;
}

static void add_led(struct builder *builder, const struct led *led)
{
	struct chip_section *section = &builder->chips[led->chip];

	*APPEND(builder->board->leds, builder->board->led_count) = *led;
	section->chip.led_count++;
	for (unsigned part = 0; part < led->channel_count; part++)
		section->chip.settings.balance[led->channels[part] - 1] =
			led->channel_count == 3 ? (float)section->white_balance[part] : 1;
}

static void add_layout(struct builder *builder, size_t chip, channel_users users)
{
	const struct chip_section *section = &builder->chips[chip];
	unsigned size = section->layout.size;

	for (unsigned n = 0; size > 0 && (n + 1) * size <= scanned_channels(&section->chip); n++) {
		struct led led = { .chip = chip, .channel_count = size };
		bool taken = false;

		for (unsigned part = 0; part < size; part++) {
			led.channels[part] = (uint8_t)(n * size + section->layout.places[part] + 1);
			taken |= users[led.channels[part]] != NULL;
		}
		builder->chips[chip].chip.last_number = n + 1;
		if (taken)
			continue;
		text_format(led.name, sizeof(led.name), "%s.%u", section->chip.name, n + 1);
		if (section->columns > 0) {
			unsigned column = n % section->columns, row = n / section->columns;

			led.position = (struct position){ true, section->origin.x + (float)column,
				                          section->origin.y + (float)row };
		}
		add_led(builder, &led);
	}
}

static void claim_pins(const struct chip_section *section, channel_users users)
{
	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		users[CHIP_FIRST_PIN + pin] = section->inputs.pins >> pin & 1    ? "gpio-inputs"
		                              : section->outputs.pins >> pin & 1 ? "gpio-outputs"
		                                                                 : NULL;
}

/* Only now do the LEDs stay where they are, so that the names can be borrowed. */
static void name_leds(struct builder *builder)
{
	const struct section_list *named = builder_sections(builder, SECTION_LED);
	const struct section_list *chips = builder_sections(builder, SECTION_CHIP);

	for (size_t i = 0; i < builder->board->led_count; i++) {
		const struct led *led = &builder->board->leds[i];
		const struct name *section = names_find(&named->names, led->name);

		builder_add_target(builder, (struct name){ led->name, TARGET_LED, i },
		                   section ? named->items[section->index].origin
		                           : chips->items[led->chip].origin);
	}
}

void build_leds(struct builder *builder)
{
	const struct section_list *sections = builder_sections(builder, SECTION_LED);
	struct board *board = builder->board;
	size_t chip_count = builder_sections(builder, SECTION_CHIP)->count;
	CLEANUP(free) channel_users *users = NEW(channel_users, chip_count);
	CLEANUP(free) struct led *named = NEW(struct led, sections->count);

	for (size_t chip = 0; chip < chip_count; chip++)
		claim_pins(&builder->chips[chip], users[chip]);
	for (size_t i = 0; i < sections->count; i++)
		if (!read_led(builder, &sections->items[i], users, &named[i]))
			named[i].chip = NO_CHIP;

	board->chips = NEW(struct board_chip, chip_count);
	board->chip_count = chip_count;
	for (size_t chip = 0; chip < chip_count; chip++) {
		builder->chips[chip].chip.first_led = board->led_count;
		if (builder->chips[chip].chip.model)
			add_layout(builder, chip, users[chip]);
		for (size_t i = 0; i < sections->count; i++)
			if (named[i].chip == chip)
				add_led(builder, &named[i]);
		board->chips[chip] = builder->chips[chip].chip;
	}
	name_leds(builder);
}
