#include "protocol/chips/codes.h"

#include <math.h>

/* Forgives the rounding of a float, so that 0.8 × 255 counts as 204 and not as a little more. */
#define SLACK 1e-7

uint8_t code_nearest(const double *choices, size_t count, double wanted)
{
	size_t best = 0;

	for (size_t i = 1; i < count; i++)
		if (fabs(choices[i] - wanted) < fabs(choices[best] - wanted))
			best = i;
	return (uint8_t)best;
}

unsigned steps_within(double limit, double step, unsigned most)
{
	return (unsigned)CLAMP(limit / step * (1 + SLACK), 0, most);
}

unsigned steps_reaching(double need, unsigned most)
{
	double steps = ceil(need * (1 - SLACK));

	return (unsigned)MAX(MIN(steps, most), 1);
}

double strongest_balance(const struct chip_settings *settings)
{
	float strongest = 0;

	for (size_t i = 0; i < settings->channels; i++)
		strongest = MAX(strongest, settings->balance[i]);
	return strongest;
}

void gain_set(struct channel_gain *gain, size_t channel, double balance, double ceiling,
              double allowed, double peak, double duty)
{
	if (balance <= 0) {
		gain[channel].codes = gain[channel].microamps = 0;
		return;
	}

	float codes = (float)(PWM_FULL * balance * allowed / peak);

	/* SLACK and the cast to float may round up. The PWM at the ceiling must still fit. */
	if (codes * ceiling > PWM_FULL)
		codes = nextafterf((float)(PWM_FULL / ceiling), 0);
	gain[channel].codes = codes;
	gain[channel].microamps = (float)(peak * duty / PWM_PERIOD);
}
