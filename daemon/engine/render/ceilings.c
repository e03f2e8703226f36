#include "daemon/engine/render/ceilings.h"

#include <math.h>

float ceiling_reach(const struct board_chip *chip, float brightness, float peak)
{
	return brightness * fminf(peak * powf(HEADROOM, 1 / (float)chip->gamma), 1);
}

float ceiling_to_hold(const struct board_chip *chip, const struct led_outlook *outlook,
                      float brightness)
{
	/* A fade may start or end far below the loop, on a colour that needs a lower current. */
	if (!outlook->loops || outlook->fades)
		return 0;
	return powf(outlook->reach * brightness, (float)chip->gamma);
}

void ceilings_find(const struct board_chip *chip, const struct led *leds, float full,
                   const float *held, const float *wanted, struct ceilings *ceilings)
{
	*ceilings = (struct ceilings){ 0 };
	for (size_t i = 0; i < chip->led_count; i++) {
		const struct led *led = &leds[i];
		float common = held[i];

		for (unsigned part = 0; part < led->channel_count && common == 0; part++)
			if (wanted[led->channels[part] - 1] * HEADROOM >= full)
				common = full;
		for (unsigned part = 0; part < led->channel_count; part++) {
			unsigned channel = led->channels[part] - 1;
			float ceiling = common > 0 ? common : wanted[channel] * HEADROOM;

			ceilings->channels[channel] = ceiling;
			ceilings->highest = MAX(ceilings->highest, ceiling);
		}
	}
	/* Black keeps the current of a bright picture, which most likely comes before and after. */
	if (ceilings->highest == 0)
		ceilings->highest = full;
}

void ceilings_to_current(const struct board_chip *chip, const struct ceilings *ceilings,
                         struct chip_current *current, struct chip_gain *gain)
{
	const struct chip_driver *driver = chip->model->driver;

	driver->dim(&chip->settings, ceilings->highest, current, gain);
	for (unsigned channel = 0; driver->dim_channel && channel < chip->model->channels;
	     channel++) {
		float ceiling = ceilings->channels[channel];

		if (ceiling > 0 && ceiling < ceilings->highest)
			driver->dim_channel(&chip->settings, channel, ceiling, current, gain);
	}
}
