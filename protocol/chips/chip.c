#include "protocol/chips/chip.h"

#include <string.h>
#include <strings.h>

#include "protocol/chips/drivers.h"
#include "protocol/chips/is31fl319x/program.h"
#include "protocol/chips/is31fl3216/program.h"

/* Where a datasheet gives no upper bound. A larger resistor is a slip of the unit. */
#define LARGEST_RESISTOR 10e6

const struct chip_model chip_models[] = {
	{
		.name = "is31fl3216",
		.aliases = { "is31fl3216a" },
		.channels = 16,
		.first_address = 0x74,
		.last_address = 0x77,
		.features = CHIP_HAS_FRAMES | CHIP_HAS_LINE_IN | CHIP_HAS_GPIO | CHIP_HAS_CASCADE,
		.default_resistor = 100e3,
		.min_resistor = 100e3,
		.max_resistor = LARGEST_RESISTOR,
		.max_total = 1000e3,
		.driver = &is31fl3216_driver,
		.offload = &is31fl3216_offload,
	},
	{
		.name = "is31fl3196a",
		.aliases = { "is31fl3196" },
		.channels = 6,
		.first_address = 0x64,
		.last_address = 0x67,
		.features = CHIP_HAS_BREATHING | CHIP_HAS_LINE_IN | CHIP_HAS_CASCADE |
	                    CHIP_HAS_OPTIONAL_BURST | CHIP_HAS_I2C_WITH_SDB_LOW,
		.default_resistor = 100e3,
		.min_resistor = 95e3,
		.max_resistor = 105e3,
		.max_total = 400e3,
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
		.driver = &is31fl319x_driver,
		.offload = &is31fl319x_offload,
	},
	{
		.name = "is31fl3746a",
		.channels = 72,
		.columns = 18,
		.first_address = 0x60,
		.last_address = 0x6f,
		.features = CHIP_HAS_DIAGNOSTICS | CHIP_HAS_MATRIX,
		.default_resistor = 10e3,
		.min_resistor = 10e3,
		.max_resistor = LARGEST_RESISTOR,
		.driver = &is31fl3746a_driver,
	},
};

const size_t chip_model_count = ARRAY_SIZE(chip_models);

const struct chip_model *chip_model_find(const char *name)
{
	for (size_t i = 0; i < chip_model_count; i++) {
		const struct chip_model *model = &chip_models[i];

		if (strcasecmp(name, model->name) == 0)
			return model;
		for (const char *const *alias = model->aliases; *alias; alias++)
			if (strcasecmp(name, *alias) == 0)
				return model;
	}
	return NULL;
}

struct scene_shape chip_scene_shape(const struct chip_model *model,
                                    const struct chip_settings *settings)
{
	return (struct scene_shape){
		.channels = settings->channels,
		.current_size = model->driver->current_size,
		.program_size = model->offload ? model->offload->program_size : 0,
		.stored_pictures = model->offload ? model->offload->stored_pictures : 0,
	};
}

void chip_forget(struct chip *chip)
{
	memset(chip->shadow, 0, chip->model->driver->shadow_size);
}

void chip_refresh(struct chip *chip)
{
	if (chip->model->driver->doubt)
		chip->model->driver->doubt(chip);
	else
		chip_forget(chip);
}
