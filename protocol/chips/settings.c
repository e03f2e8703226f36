#include "protocol/chips/chip.h"

struct chip_settings chip_settings_make(const struct chip_model *model)
{
	return (struct chip_settings){
		.channels = model->channels,
		.address = model->first_address,
		.resistor = model->default_resistor,
		.max_current = 20e3,
		.line_in_rate = 100,
		.scan_lines = 4,
		.pwm_frequency = 29e3,
		.thermal_start = 140,
		.thermal_current = 1,
	};
}

void chip_settings_copy(struct chip_settings *to, const struct chip_settings *from)
{
	*to = *from;
}

void chip_settings_clear(struct chip_settings *settings)
{
	*settings = (struct chip_settings){ 0 };
}
