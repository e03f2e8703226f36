/* The latched sinks' register maps, limits and keys. */
#include "protocol/chips/is31fl32xx/driver.h"
#include "protocol/chips/keys.h"

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct is31fl32xx_settings, member)
static const struct key rate_keys[] = {
	{ "pwm-frequency", &key_real, FIELD(pwm_frequency), "3kHz", ONE_OF(UNIT_HERTZ, "3kHz|22kHz") },
	{ 0 },
};

static const struct is31fl32xx_map
	/*            PWM   enable, per register  latch  blank  PWM rate */
	map_3218  = { 0x01, 0x13,   6,            0x16,  0,     0 },
	map_3235  = { 0x05, 0x2a,   1,            0x25,  0x4a,  0 },
	map_3235a = { 0x05, 0x2a,   1,            0x25,  0x4a,  0x4b },
	map_3236  = { 0x01, 0x26,   1,            0x25,  0x4a,  0 },
	map_3236a = { 0x01, 0x26,   1,            0x25,  0x4a,  0x4b };
/* clang-format on */

static const struct chip_keys no_keys;
static const struct chip_keys a_part_keys = {
	.settings_size = sizeof(struct is31fl32xx_settings),
	.tables = { rate_keys },
};

#define DIVIDED_MODEL(model_name, channel_count, model_keys, map) \
	{ \
		.name = (model_name), .channels = (channel_count), .first_address = 0x3c, \
		.last_address = 0x3f, .default_resistor = 3.3e3, .min_resistor = 2e3, \
		.max_resistor = CHIP_LARGEST_RESISTOR, .keys = &(model_keys), \
		.driver = &is31fl32xx_divided_driver, .variant = &(map), \
	}

const struct chip_model is31fl32xx_models[] = {
	{
		.name = "is31fl3218",
		.aliases = { "sn3218" },
		.channels = 18,
		.first_address = 0x54,
		.last_address = 0x54,
		.default_resistor = 3.3e3,
		.min_resistor = 3.3e3,
		.max_resistor = CHIP_LARGEST_RESISTOR,
		.keys = &no_keys,
		.driver = &is31fl32xx_fixed_driver,
		.variant = &map_3218,
	},
	DIVIDED_MODEL("is31fl3235", 28, no_keys, map_3235),
	DIVIDED_MODEL("is31fl3235a", 28, a_part_keys, map_3235a),
	DIVIDED_MODEL("is31fl3236", 36, no_keys, map_3236),
	DIVIDED_MODEL("is31fl3236a", 36, a_part_keys, map_3236a),
	{ 0 },
};
