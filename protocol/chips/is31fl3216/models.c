/* The IS31FL3216's limits, keys and checks. */
#include <errno.h>
#include <string.h>

#include "protocol/chips/is31fl3216/driver.h"

static const struct key_type key_outputs;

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

static const struct key_type key_inputs = { .parse = parse_pins,
	                                    .traits = KEY_IS_LIST,
	                                    .description = "channels from 9 to 16" };
static const struct key_type key_outputs = {
	.parse = parse_pins,
	.traits = KEY_IS_LIST,
	.description = "channels from 9 to 16, each with an optional :high or :low"
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct is31fl3216_settings, member)
static const struct key own_keys[] = {
	{ "gpio-inputs",  &key_inputs,  FIELD(inputs) },
	{ "gpio-outputs", &key_outputs, FIELD(outputs) },
	{ "intb-gpio",    &key_gpio,    FIELD(intb_gpio) },
	{ "line-in-rate", &key_real,    FIELD(line_in_rate), "100Hz", RANGE(UNIT_HERTZ, "61Hz", "15625Hz") },
	{ 0 },
};
/* clang-format on */

static void check_keys(struct chip_check *check)
{
	const struct is31fl3216_settings *own = is31fl3216_settings(check->settings);
	unsigned both = own->inputs.pins & own->outputs.pins;

	if (own->shared.line_in_agc == CHIP_AGC_FAST || own->shared.line_in_agc == CHIP_AGC_SLOW)
		CHIP_ERROR(check, "line-in-agc",
		           "line-in-agc: the %s has one speed; it takes off or on",
		           check->model->name);
	eight_steps_check(check);
	if (both)
		CHIP_ERROR(check, "gpio-outputs",
		           "channel %d is in gpio-inputs too; a pin is one or the other",
		           CHIP_FIRST_PIN + __builtin_ctz(both));
	chip_key_needs(check, "intb-gpio", "gpio-inputs");

	check->settings->input_pins = own->inputs.pins;
	check->settings->output_pins = own->outputs.pins;
	check->wiring.default_pin_levels = own->outputs.high;
	check->wiring.intb_gpio = own->intb_gpio;
}

static const struct chip_keys keys = {
	.settings_size = sizeof(struct is31fl3216_settings),
	.tables = { eight_steps_keys, own_keys },
	.check = check_keys,
};

const struct chip_model is31fl3216_models[] = {
	{
		.name = "is31fl3216",
		.aliases = { "is31fl3216a" },
		.channels = 16,
		.first_address = 0x74,
		.last_address = 0x77,
		.features = CHIP_HAS_FRAMES | CHIP_HAS_LINE_IN | CHIP_HAS_GPIO | CHIP_HAS_CASCADE,
		.default_resistor = 100e3,
		.min_resistor = 100e3,
		.max_resistor = CHIP_LARGEST_RESISTOR,
		.max_total = 1000e3,
		.keys = &keys,
		.driver = &is31fl3216_driver,
		.offload = &is31fl3216_offload,
	},
	{ 0 },
};
