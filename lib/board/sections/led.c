/* [led], and the LEDs that layouts make. Each chip has those of its layout first. */
#include "lib/board/sections/led.h"

#include <errno.h>
#include <math.h>

#include "lib/board/builder.h"

#define MAX_POSITION 1e6

struct led_keys {
	const char *chip, *channels;
	struct position position;
};

/* For each channel of one chip, from 0: the name of the LED or the key that uses it, or NULL. */
typedef const char **channel_users;

static int parse_position(const struct key *key, const char *text, void *field,
                          struct problem *problem)
{
	double xy[2];

	if (!value_parse_list(text, UNIT_NUMBER, xy, 2) ||
	    fmax(fabs(xy[0]), fabs(xy[1])) > MAX_POSITION)
		return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
		                   key->type->description);
	*(struct position *)field = (struct position){ true, (float)xy[0], (float)xy[1] };
	return 0;
}

const struct key_type key_position = { .parse = parse_position,
	                               .traits = KEY_IS_LIST,
	                               .description = "two numbers from -1000000 to 1000000" };

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct led_keys, member)
static const struct key keys[] = {
	{ "chip",     &key_name,     FIELD(chip),     .required = true },
	{ "channels", &key_names,    FIELD(channels), .required = true },
	{ "position", &key_position, FIELD(position) },
	{ 0 },
};
/* clang-format on */

static bool is_crossing(const char *text, unsigned *row, unsigned *column)
{
	return (text = text_after(text, "sw")) && value_scan_digits(&text, row) &&
	       (text = text_after(text, "/cs")) && value_parse_digits(text, column);
}

/* Takes "7", "OUT7", or on a matrix "SW2/CS7". */
static int parse_channel(const char *text, const struct board_chip *chip, unsigned *ret,
                         struct problem *problem)
{
	const struct chip_model *model = chip->model;
	unsigned rows = model->columns ? chip->settings.channels / model->columns : 0;
	unsigned row, column, channel = 0;

	if (is_crossing(text, &row, &column)) {
		if (row >= 1 && row <= rows && column >= 1 && column <= model->columns)
			channel = (row - 1) * model->columns + column;
	} else if (!value_parse_digits(text_after(text, "out") ?: text, &channel)) {
		channel = 0;
	}
	if (channel >= 1 && channel <= chip->settings.channels) {
		*ret = channel;
		return 0;
	}
	problem_describe(problem, "'%s' is not a channel of the %s, which has 1 to %u",
	                 EXCERPT(text), model->name, chip->settings.channels);
	if (rows > 0)
		text_append(problem->text, sizeof(problem->text), ", or SW1/CS1 to SW%u/CS%u", rows,
		            model->columns);
	return -EINVAL;
}

static int claim_channel(const struct board_chip *chip, const char *text, channel_users users,
                         struct led *led, struct problem *problem)
{
	unsigned channel;
	int r = parse_channel(text, chip, &channel, problem);

	if (r < 0)
		return r;
	if (channel > chip->usable_channels)
		return problem_set(problem, -EINVAL,
		                   "%s is on a line that scan-lines = %u leaves out", text,
		                   chip->usable_channels / chip->model->columns);
	if (users[channel - 1])
		return problem_set(problem, -EINVAL,
		                   "channel %s of chip '%s' is used twice, here and by '%s'", text,
		                   chip->name, users[channel - 1]);
	users[channel - 1] = led->name;
	if (led->channel_count < ARRAY_SIZE(led->channels))
		led->channels[led->channel_count] = channel;
	led->channel_count++;
	return 0;
}

static bool read_led(struct builder *builder, const struct section *section, channel_users *users,
                     struct led *led)
{
	struct origin channels = section_key_origin(section, "channels");
	struct led_keys parsed = { 0 };
	struct problem problem;
	struct word word;
	bool good = keys_apply(keys, &section->keys, section->origin, &parsed, builder->report);
	const struct name *chip = NULL;

	if (parsed.chip)
		chip = builder_refer(builder, "chip", parsed.chip,
		                     section_key_origin(section, "chip"));
	if (!chip || !parsed.channels || !builder->board->chips[chip->index].model)
		return false;

	*led = (struct led){ .chip = chip->index, .position = parsed.position };
	text_format(led->name, sizeof(led->name), "%s", section->name);
	while (list_next(&parsed.channels, false, &word)) {
		struct word item;
		int r = 0;

		for (unsigned i = 0; r >= 0 && range_item(word.text, i, &item); i++)
			r = claim_channel(&builder->board->chips[led->chip], item.text,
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

static void add_led(struct board *board, const struct led *led)
{
	struct board_chip *chip = &board->chips[led->chip];

	*APPEND(board->leds, board->led_count) = *led;
	chip->led_count++;
	for (unsigned part = 0; part < led->channel_count; part++)
		chip->settings.balance[led->channels[part] - 1] =
			led->channel_count == 3 ? (float)chip->white_balance[part] : 1;
}

static void add_layout(struct board *board, size_t index, channel_users users)
{
	struct board_chip *chip = &board->chips[index];
	const struct chip_layout *layout = &chip->layout;
	unsigned size = layout->order.size;

	chip->last_number = size > 0 ? chip->usable_channels / size : 0;
	for (unsigned n = 0; n < chip->last_number; n++) {
		struct led led = { .chip = index, .channel_count = size };
		bool taken = false;

		for (unsigned part = 0; part < size; part++) {
			led.channels[part] = n * size + layout->order.places[part] + 1;
			taken |= users[led.channels[part] - 1] != NULL;
		}
		if (taken)
			continue;
		text_format(led.name, sizeof(led.name), "%s.%u", chip->name, n + 1);
		if (layout->columns > 0) {
			unsigned column = n % layout->columns, row = n / layout->columns;

			led.position = (struct position){ true, layout->origin.x + (float)column,
				                          layout->origin.y + (float)row };
		}
		add_led(board, &led);
	}
}

static channel_users claim_pins(const struct chip_settings *settings)
{
	channel_users users = NEW(const char *, settings->channels);

	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++) {
		if (settings->output_pins >> pin & 1)
			users[CHIP_FIRST_PIN - 1 + pin] = "gpio-outputs";
		if (settings->input_pins >> pin & 1)
			users[CHIP_FIRST_PIN - 1 + pin] = "gpio-inputs";
	}
	return users;
}

/* The targets borrow the LEDs' names, so this must wait until their array has stopped growing. */
static void add_targets(struct builder *builder, const struct section_list *named)
{
	const struct section_list *chips = document_list(&builder->board->document, "chip");

	for (size_t i = 0; i < builder->board->led_count; i++) {
		const struct led *led = &builder->board->leds[i];
		const struct name *section = names_find(&named->names, led->name);

		builder_add_target(builder, (struct name){ led->name, TARGET_LED, i },
		                   section ? named->items[section->index].origin
		                           : chips->items[led->chip].origin);
	}
}

static void build(struct builder *builder, struct section_list *list)
{
	struct board *board = builder->board;
	CLEANUP(free) channel_users *users = NEW(channel_users, board->chip_count);
	CLEANUP(free) struct led *named = NEW(struct led, list->count);

	for (size_t chip = 0; chip < board->chip_count; chip++)
		users[chip] = claim_pins(&board->chips[chip].settings);
	for (size_t i = 0; i < list->count; i++) {
		if (!read_led(builder, &list->items[i], users, &named[i])) {
			named[i].chip = NO_CHIP;
			(void)names_add(&builder->broken_leds,
			                (struct name){ .text = list->items[i].name });
		}
	}
	for (size_t chip = 0; chip < board->chip_count; chip++) {
		board->chips[chip].first_led = board->led_count;
		add_layout(board, chip, users[chip]);
		for (size_t i = 0; i < list->count; i++)
			if (named[i].chip == chip)
				add_led(board, &named[i]);
		free(users[chip]);
	}
	add_targets(builder, list);
}

void led_print(const struct board_chip *chip, const struct led *led, FILE *out)
{
	const float *balance = chip->settings.balance;

	(void)fprintf(out, "  led %s: channel%s", led->name, led->channel_count > 1 ? "s" : "");
	for (unsigned part = 0; part < led->channel_count; part++) {
		(void)fprintf(out, " %u", led->channels[part]);
		if (balance[led->channels[part] - 1] < 1)
			(void)fprintf(
				out, " (%s)",
				value_format(balance[led->channels[part] - 1], UNIT_FRACTION).text);
	}
	if (led->position.is_set)
		(void)fprintf(out, ", at %s %s", value_format(led->position.x, UNIT_NUMBER).text,
		              value_format(led->position.y, UNIT_NUMBER).text);
	(void)fputc('\n', out);
}

const struct section_type led_section = {
	.word = "led",
	.limit = CONFIG_MAX_SECTIONS,
	.keys = keys,
	.build = build,
};
