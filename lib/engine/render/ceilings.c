#include "lib/engine/render/ceilings.h"

#include <math.h>
#include <string.h>

float ceiling_reach(const struct board_chip *chip, float brightness, float peak)
{
	return brightness * fminf(peak * powf(HEADROOM, 1 / (float)chip->gamma), 1);
}

float ceiling_to_hold(const struct board_chip *chip, const struct led_activity *activity,
                      float brightness)
{
	/* A fade may start or end far below the loop, on a colour that needs a lower current. */
	if (!activity->loops || activity->fades)
		return 0;
	return powf(activity->reach * brightness, (float)chip->gamma);
}

void ceilings_find(const struct board_chip *chip, const struct led *leds, float full,
                   const float *held, const float *wanted, float *ceilings)
{
	memset(ceilings, 0, chip->settings.channels * sizeof(*ceilings));
	for (size_t i = 0; i < chip->led_count; i++) {
		const struct led *led = &leds[i];
		float common = held[i];

		for (unsigned part = 0; part < led->colors.count && common == 0; part++)
			if (wanted[led->channels[part] - 1] * HEADROOM >= full)
				common = full;
		for (unsigned part = 0; part < led->colors.count; part++) {
			unsigned channel = led->channels[part] - 1;

			ceilings[channel] = common > 0 ? common : wanted[channel] * HEADROOM;
		}
	}
}

void ceilings_to_current(const struct board_chip *chip, float full, const float *ceilings,
                         void *current, struct channel_gain *gains)
{
	const struct chip_driver *driver = chip->model->driver;
	float highest = 0;

	for (unsigned channel = 0; channel < chip->settings.channels; channel++)
		highest = MAX(highest, ceilings[channel]);
	/* Black keeps the current of a bright picture, which most likely comes before and after. */
	if (highest == 0)
		highest = full;

	driver->dim(&chip->settings, highest, current, gains);
	for (unsigned channel = 0; driver->dim_channel && channel < chip->settings.channels;
	     channel++)
		if (ceilings[channel] > 0 && ceilings[channel] < highest)
			driver->dim_channel(&chip->settings, channel, ceilings[channel], current,
			                    gains);
}
