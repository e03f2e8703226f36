#include "protocol/chips/codes.h"

#include <math.h>

/* Forgives the rounding of a float, so that 0.8 × 255 counts as 204 and not as a little more. */
#define SLACK 1e-7

#define STEP_COUNT 8

/* Table 6 of the IS31FL3216 and of the IS31FL3196A, table 7 of the SN3199. */
#define CASCADE_SLAVE 0x80
#define CURRENT_SHIFT 4
#define AUDIO_GAIN_DB_PER_CODE 3.0
#define AUDIO_GAIN_MAX_CODE 7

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

unsigned wired_mask(const struct chip_settings *settings, unsigned channels)
{
	unsigned mask = 0;

	for (unsigned i = 0; i < channels; i++)
		if (settings->balance[i] > 0)
			mask |= 1U << i;
	return mask;
}

void gain_set(struct channel_gain *gain, size_t channel, double balance, double ceiling,
              double allowed, double peak, double duty)
{
	if (balance <= 0) {
		gain[channel].codes = gain[channel].microamps = 0;
		return;
	}

	float codes = (float)(PWM_FULL * balance * allowed / peak);

	/* Takes back what SLACK and the cast let through. */
	if (codes * ceiling > PWM_FULL)
		codes = nextafterf((float)(PWM_FULL / ceiling), 0);
	gain[channel].codes = codes;
	gain[channel].microamps = (float)(peak * duty / PWM_PERIOD);
}

struct chip_current_range eight_steps_range(const struct chip_settings *settings, double unit)
{
	return (struct chip_current_range){
		.lowest = unit,
		.highest = unit * STEP_COUNT,
		.allowed = unit * steps_within(settings->max_current, unit, STEP_COUNT),
	};
}

void eight_steps_dim(const struct chip_settings *settings, double unit, double ceiling,
                     void *current, struct channel_gain *gain)
{
	unsigned allowed = steps_within(settings->max_current, unit, STEP_COUNT);
	double need = ceiling * strongest_balance(settings) * allowed;
	unsigned units = steps_reaching(fmax(need, settings->min_current / unit), allowed);

	*(uint8_t *)current = (uint8_t)(units - 1);
	for (size_t i = 0; i < settings->channels; i++)
		gain_set(gain, i, settings->balance[i], ceiling, unit * allowed, unit * units, 1);
}

/* Codes 0 to 7 mean 4, 3, 2, 1, 8, 7, 6 and 5 units. The mapping is its own inverse. */
static uint8_t swap_step_and_code(unsigned value)
{
	return (3 - value) % STEP_COUNT;
}

uint8_t eight_steps_encode(const struct chip_settings *settings, uint8_t step)
{
	unsigned audio_gain =
		steps_within(settings->line_in_gain, AUDIO_GAIN_DB_PER_CODE, AUDIO_GAIN_MAX_CODE);

	return (uint8_t)((settings->slave ? CASCADE_SLAVE : 0) |
	                 swap_step_and_code(step) << CURRENT_SHIFT | audio_gain);
}

uint8_t eight_steps_decode(uint8_t value)
{
	return swap_step_and_code(value >> CURRENT_SHIFT);
}
