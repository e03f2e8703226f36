/* The IS31FL3731's limits. It has no keys of its own. */
#include "protocol/chips/is31fl3731/driver.h"
#include "protocol/chips/keys.h"

static const struct chip_keys no_keys;

const struct chip_model is31fl3731_models[] = {
	{
		.name = "is31fl3731",
		.dots_per_line = 16,
		.channels = IS31FL3731_CHANNELS,
		.first_address = 0x74,
		.last_address = 0x77,
		.features = CHIP_HAS_FRAMES | CHIP_IS_DEAF_WITH_SDB_LOW,
		.default_resistor = 20e3,
		.min_resistor = 18e3,
		.max_resistor = CHIP_LARGEST_RESISTOR,
		.keys = &no_keys,
		.driver = &is31fl3731_driver,
		.offload = &is31fl3731_offload,
	},
	{ 0 },
};
