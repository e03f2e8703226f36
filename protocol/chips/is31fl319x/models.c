/* The limits, keys and checks of the IS31FL3196A and the SN3199. */
#include "protocol/chips/eight-steps.h"
#include "protocol/chips/is31fl319x/driver.h"
#include "protocol/chips/is31fl319x/program.h"

struct is31fl319x_settings {
	struct eight_steps_settings shared;
	struct gpio_spec mark_gpio;
	unsigned mark_channel;
	bool burst;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct is31fl319x_settings, member)
static const struct key mark_keys[] = {
	{ "mark-gpio",    &key_gpio,  FIELD(mark_gpio) },
	{ "mark-channel", &key_count, FIELD(mark_channel), RANGE(UNIT_COUNT, "1", "9") },
	{ 0 },
};

static const struct key burst_keys[] = {
	{ "burst", &key_boolean, FIELD(burst), "no" },
	{ 0 },
};
/* clang-format on */

static void check_keys(struct chip_check *check)
{
	const struct is31fl319x_settings *own = check->settings->family;

	eight_steps_check(check);
	if (own->mark_channel > check->model->channels)
		CHIP_ERROR(check, "mark-channel", "mark-channel: the %s has channels 1 to %u",
		           check->model->name, check->model->channels);
	chip_key_needs(check, "mark-channel", "mark-gpio");

	check->settings->burst = own->burst;
	check->wiring.mark_gpio = own->mark_gpio;
	check->wiring.mark_channel = own->mark_channel;
	if (gpio_spec_is_set(&own->mark_gpio))
		check->wiring.why_not_cascade =
			"cascade and mark-gpio need the same pin, CLK/V_BM; leave one out";
}

static const struct chip_keys is31fl3196a_keys = {
	.settings_size = sizeof(struct is31fl319x_settings),
	.tables = { eight_steps_keys, mark_keys, burst_keys },
	.check = check_keys,
};

static const struct chip_keys sn3199_keys = {
	.settings_size = sizeof(struct is31fl319x_settings),
	.tables = { eight_steps_keys, mark_keys },
	.check = check_keys,
};

const struct chip_model is31fl319x_models[] = {
	{
		.name = "is31fl3196a",
		.aliases = { "is31fl3196" },
		.channels = 6,
		.first_address = 0x64,
		.last_address = 0x67,
		.features = CHIP_HAS_BREATHING | CHIP_HAS_LINE_IN | CHIP_HAS_CASCADE |
	                    CHIP_HAS_I2C_WITH_SDB_LOW,
		.default_resistor = 100e3,
		.min_resistor = 95e3,
		.max_resistor = 105e3,
		.max_total = 400e3,
		.keys = &is31fl3196a_keys,
		.driver = &is31fl319x_driver,
		.offload = &is31fl319x_offload,
	},
	{
		.name = "sn3199",
		.aliases = { "is31fl3199" },
		.channels = 9,
		.first_address = 0x64,
		.last_address = 0x67,
		.features = CHIP_HAS_BREATHING | CHIP_HAS_LINE_IN | CHIP_HAS_CASCADE,
		.default_resistor = 100e3,
		.min_resistor = 95e3,
		.max_resistor = 105e3,
		.max_total = 400e3,
		.keys = &sn3199_keys,
		.driver = &is31fl319x_driver,
		.offload = &is31fl319x_offload,
	},
	{ 0 },
};
