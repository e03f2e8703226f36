#include "lib/board/chip-values.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MIN_BALANCE 0.01
#define MAX_POSITION 1e6

static int parse_model(const struct key *key, const char *text, void *field,
                       struct problem *problem)
{
	const struct chip_model *model = chip_model_find(text);
	char known[256] = "";

	(void)key;
	if (model) {
		*(const struct chip_model **)field = model;
		return 0;
	}
	for (size_t i = 0; i < chip_model_count; i++)
		text_append(known, sizeof(known), "%s%s", i > 0 ? ", " : "", chip_models[i].name);
	return problem_set(problem, -EINVAL, "unknown model '%s'; isled drives %s", EXCERPT(text),
	                   known);
}

static int parse_device(const struct key *key, const char *text, void *field,
                        struct problem *problem)
{
	(void)key;
	if (strlen(text) >= DEVICE_NAME_SIZE || !text_is_printable(text))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not a printable name of up to %d bytes", EXCERPT(text),
		                   DEVICE_NAME_SIZE - 1);
	text_format(field, DEVICE_NAME_SIZE, "%s", text);
	return 0;
}

static int parse_bus(const struct key *key, const char *text, void *field, struct problem *problem)
{
	const char *after_sim = text_after(text, "sim");
	unsigned number;
	int r = parse_device(key, text, field, problem);

	if (r < 0)
		return r;
	if (value_parse_digits(text_after(text, "i2c-") ?: text, &number)) {
		text_format(field, DEVICE_NAME_SIZE, "/dev/i2c-%u", number);
	} else if (after_sim && (!*after_sim || *after_sim == ':')) {
		text_lower_ascii(field);
	}
	return 0;
}

static int parse_address(const struct key *key, const char *text, void *field,
                         struct problem *problem)
{
	const char *digits = text_after(text, "0x") ?: text;
	size_t count = strspn(digits, "0123456789abcdefABCDEF");
	const char *suffix = text_skip_blanks(digits + count);
	bool hexadecimal = digits != text ? !*suffix : text_equal(suffix, "h");
	unsigned address = UINT8_MAX + 1;

	(void)key;
	if (hexadecimal && count > 0 && count <= 4)
		address = (unsigned)strtoul(digits, NULL, 16);
	else if (!value_parse_digits(text, &address))
		address = UINT8_MAX + 1;
	if (address > UINT8_MAX)
		return problem_set(problem, -EINVAL,
		                   "'%s' is not an I2C address, such as 0x74 or 74h",
		                   EXCERPT(text));
	*(uint8_t *)field = (uint8_t)address;
	return 0;
}

static int parse_layout(const struct key *key, const char *text, void *field,
                        struct problem *problem)
{
	struct led_order order = { .size = text_equal(text, "mono") };
	char letters[8] = "";

	(void)key;
	if (order.size == 0 && !text_equal(text, "none")) {
		for (const char *c = text; *(c = list_skip_separators(c)); c++)
			text_append(letters, sizeof(letters), "%c", *c);
		if (choice_find("rgb|rbg|grb|gbr|brg|bgr", letters) < 0)
			return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
			                   key_layout.description);
		text_lower_ascii(letters);
		order.size = 3;
		for (size_t part = 0; part < 3; part++)
			order.places[part] = (uint8_t)(strchr(letters, "rgb"[part]) - letters);
	}
	*(struct led_order *)field = order;
	return 0;
}

static int parse_gpio(const struct key *key, const char *text, void *field, struct problem *problem)
{
	struct gpio_spec spec = { 0 };
	const char *colon = strrchr(text, ':');
	int r = parse_device(key, text, spec.line, problem);

	if (r < 0)
		return r;
	if (colon && colon > text &&
	    value_parse_digits(text_skip_blanks(colon + 1), &spec.offset)) {
		text_format(spec.chip, sizeof(spec.chip), "%.*s", (int)(colon - text), text);
		(void)text_trim(spec.chip);
		memset(spec.line, 0, sizeof(spec.line));
	} else if (text_equal(text, "none")) {
		spec = (struct gpio_spec){ 0 };
	} else if (!text[strspn(text, "0123456789 \t,:")] || text_after(text, "gpiochip")) {
		return problem_set(
			problem, -EINVAL,
			"'%s' is not a chip and an offset, such as gpiochip0:17, or a line's name",
			EXCERPT(text));
	}
	*(struct gpio_spec *)field = spec;
	return 0;
}

static int parse_balance(const struct key *key, const char *text, void *field,
                         struct problem *problem)
{
	double parts[3];
	bool good = value_parse_list(text, UNIT_FRACTION, parts, 3);

	for (size_t i = 0; good && i < 3; i++)
		good = parts[i] >= MIN_BALANCE && parts[i] <= 1;
	if (!good)
		return problem_set(problem, -EINVAL, "'%s' is not %s, for red, green and blue",
		                   EXCERPT(text), key->type->description);
	memcpy(field, parts, sizeof(parts));
	return 0;
}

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

/* Adds a channel or a range of them, which for outputs may end in a level. */
static int add_pins(const struct key *key, const char *word, struct pin_list *list,
                    struct problem *problem)
{
	const char *level = word + strcspn(word, ":");
	bool bad_level =
		*level && (key->type != &key_outputs || choice_find(":low|:high", level) < 0);
	struct word channels, item;
	unsigned channel;

	text_format(channels.text, sizeof(channels.text), "%.*s", (int)(level - word), word);
	for (unsigned i = 0; range_item(channels.text, i, &item); i++) {
		if (bad_level ||
		    !value_parse_digits(text_after(item.text, "out") ?: item.text, &channel) ||
		    channel < CHIP_FIRST_PIN || channel >= CHIP_FIRST_PIN + CHIP_PIN_COUNT)
			return problem_set(problem, -EINVAL, "'%s' is not a pin; it takes %s", word,
			                   key->type->description);

		uint8_t pin = (uint8_t)(1U << (channel - CHIP_FIRST_PIN));

		if (list->pins & pin)
			return problem_set(problem, -EINVAL, "channel %u is listed twice", channel);
		list->pins |= pin;
		list->high |= text_equal(level, ":high") ? pin : 0;
	}
	return 0;
}

static int parse_pins(const struct key *key, const char *text, void *field, struct problem *problem)
{
	struct pin_list list = { 0 };
	struct word word;

	while (list_next(&text, false, &word)) {
		int r = add_pins(key, word.text, &list, problem);

		if (r < 0)
			return r;
	}
	*(struct pin_list *)field = list;
	return 0;
}

/* IS31FL3746A table 11. */
static int parse_pull(const struct key *key, const char *text, void *field, struct problem *problem)
{
	static const struct chip_pull pulls[] = {
		{ 0, false },   { 500, false }, { 1000, false }, { 2000, false },
		{ 1000, true }, { 2000, true }, { 4000, true },  { 8000, true },
	};
	const char *rest = text_equal(text, "off") ? "0" : text;
	double ohms;

	if (value_scan(&rest, UNIT_OHMS, true, &ohms)) {
		for (size_t i = 0; i < ARRAY_SIZE(pulls); i++) {
			if (ohms == pulls[i].ohms && text_equal(list_skip_separators(rest),
			                                        pulls[i].always ? "always" : "")) {
				*(struct chip_pull *)field = pulls[i];
				return 0;
			}
		}
	}
	return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
	                   key->type->description);
}

static void print_balance(const char *text, FILE *out)
{
	struct problem unused;
	double parts[3];

	if (parse_balance(&(struct key){ .type = &key_balance }, text, parts, &unused) < 0)
		return;
	for (size_t i = 0; i < 3; i++)
		(void)fprintf(out, "%s%s", i > 0 ? " " : "",
		              value_format(parts[i], UNIT_FRACTION).text);
}

const struct key_type key_model = { .parse = parse_model, .description = "a model's name" };
const struct key_type key_device = { .parse = parse_device,
	                             .description = "a name of up to 255 bytes" };
const struct key_type key_bus = { .parse = parse_bus,
	                          .description = "a path, a number, an adapter's name or sim" };
const struct key_type key_address = { .parse = parse_address, .description = "a 7-bit address" };
const struct key_type key_layout = { .parse = parse_layout,
	                             .description = "mono, none or an order of r, g and b",
	                             .print = key_print_lower };
const struct key_type key_gpio = { .parse = parse_gpio,
	                           .description = "CHIP:OFFSET or a line's name" };
const struct key_type key_balance = { .parse = parse_balance,
	                              .traits = KEY_IS_LIST,
	                              .description = "three fractions from 1% to 100%",
	                              .print = print_balance };
const struct key_type key_position = { .parse = parse_position,
	                               .traits = KEY_IS_LIST,
	                               .description = "two numbers from -1000000 to 1000000" };
const struct key_type key_inputs = { .parse = parse_pins,
	                             .traits = KEY_IS_LIST,
	                             .description = "channels from 9 to 16" };
const struct key_type key_outputs = {
	.parse = parse_pins,
	.traits = KEY_IS_LIST,
	.description = "channels from 9 to 16, each with an optional :high or :low"
};
const struct key_type key_pull = {
	.parse = parse_pull,
	.description = "off, 0.5k, 1k, 2k, 1k always, 2k always, 4k always or 8k always",
	.print = key_print_lower
};

static bool is_crossing(const char *text, unsigned *row, unsigned *column)
{
	return (text = text_after(text, "sw")) && value_scan_digits(&text, row) &&
	       (text = text_after(text, "/cs")) && value_parse_digits(text, column);
}

int channel_parse(const char *text, const struct chip_model *model, unsigned *ret,
                  struct problem *problem)
{
	unsigned rows = model->columns ? model->channels / model->columns : 0;
	unsigned row, column, channel = 0;

	if (is_crossing(text, &row, &column)) {
		if (row >= 1 && row <= rows && column >= 1 && column <= model->columns)
			channel = (row - 1) * model->columns + column;
	} else if (!value_parse_digits(text_after(text, "out") ?: text, &channel)) {
		channel = 0;
	}
	if (channel >= 1 && channel <= model->channels) {
		*ret = channel;
		return 0;
	}
	problem_describe(problem, "'%s' is not a channel of the %s, which has 1 to %u",
	                 EXCERPT(text), model->name, model->channels);
	if (rows > 0)
		text_append(problem->text, sizeof(problem->text), ", or SW1/CS1 to SW%u/CS%u", rows,
		            model->columns);
	return -EINVAL;
}
