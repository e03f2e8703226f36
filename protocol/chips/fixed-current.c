#include "protocol/chips/fixed-current.h"

#include "protocol/chips/codes.h"

struct chip_current_range fixed_current_range(const struct chip_settings *settings, double peak,
                                              double duty)
{
	double step = peak * duty / PWM_FULL;

	return (struct chip_current_range){
		.lowest = step,
		.highest = peak * duty,
		.allowed = step * steps_within(settings->max_current, step, PWM_FULL),
		.fixed_peak = peak,
	};
}

void fixed_current_gains(const struct chip_settings *settings, double peak, double duty,
                         struct channel_gain *gain)
{
	double allowed_peak = fixed_current_range(settings, peak, duty).allowed / duty;

	for (size_t i = 0; i < settings->channels; i++)
		gain_set(gain, i, settings->balance[i], 1, allowed_peak, peak, duty);
}
