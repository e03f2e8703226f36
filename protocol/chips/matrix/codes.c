/* Table and formula numbers are those of the IS31FL3746A's datasheet, revision 0A. */
#include "protocol/chips/matrix/codes.h"

#include <math.h>
#include <string.h>

#include "protocol/chips/codes.h"

#define FULL 255 /* the highest GCC, and the highest scaling */

#define FULL_RATE 29000.0
#define TEST_TIME_AT_FULL_RATE (2 * USEC_PER_MSEC)

#define PULLS_PHASE_SHIFT 0x80 /* table 11 */
#define SPREAD_ENABLE 0x10     /* table 14 */

#define NEAREST(choices, wanted) code_nearest(choices, ARRAY_SIZE(choices), wanted)

/* A value's index is its code. Tables 11, 13 and 14. */
static const double off_time_pulls[] = { 0, 500, 1000, 2000 };
static const double constant_pulls[] = { 1000, 2000, 4000, 8000 }; /* from code 4 */
static const double thermal_starts[] = { 140, 120, 100, 90 };
static const double thermal_currents[] = { 1, 0.75, 0.55, 0.3 };
static const double spread_ranges[] = { 0.05, 0.15, 0.24, 0.34 };
static const double spread_cycles[] = { 1980, 1200, 820, 660 };
/* The IS31FL3741's pull resistor register. */
static const double equal_pulls[] = { 0, 500, 1000, 2000, 4000, 8000, 16000, 32000 };

static unsigned scan_lines(const struct chip_settings *settings)
{
	return matrix_settings(settings)->scan_lines ?: matrix_variant(settings)->lines;
}

static unsigned encode_pull(const struct chip_pull *pull)
{
	if (pull->always && pull->ohms > 0)
		return (unsigned)ARRAY_SIZE(off_time_pulls) + NEAREST(constant_pulls, pull->ohms);
	return NEAREST(off_time_pulls, pull->ohms);
}

static uint8_t encode_spread(const struct matrix_settings *own)
{
	if (isnan(own->spread_range))
		return 0;
	return (uint8_t)(SPREAD_ENABLE | NEAREST(spread_ranges, own->spread_range) << 2 |
	                 NEAREST(spread_cycles, own->spread_cycle));
}

static uint8_t encode_pulls(const struct chip_settings *settings)
{
	const struct matrix_settings *own = matrix_settings(settings);

	if (matrix_variant(settings)->has_equal_pulls)
		return isnan(own->equal_pulls) ? 0 : NEAREST(equal_pulls, own->equal_pulls) * 0x11;
	return (uint8_t)((own->phase_shift ? PULLS_PHASE_SHIFT : 0) |
	                 encode_pull(&own->sw_pull_down) << 4 | encode_pull(&own->cs_pull_up));
}

static struct pwm_rate pwm_rate(const struct chip_settings *settings)
{
	double wanted = matrix_settings(settings)->pwm_frequency;
	struct pwm_rate best = { FULL_RATE, 0 };

	for (const struct pwm_rate *rate = matrix_variant(settings)->rates; rate && rate->hertz > 0;
	     rate++)
		if (fabs(rate->hertz - wanted) < fabs(best.hertz - wanted))
			best = *rate;
	return best;
}

struct matrix_codes matrix_encode(const struct chip_settings *settings)
{
	const struct matrix_settings *own = matrix_settings(settings);

	return (struct matrix_codes){
		.scan = (uint8_t)((matrix_variant(settings)->scan_base - scan_lines(settings))
		                  << 4),
		.pulls = encode_pulls(settings),
		.thermal = (uint8_t)(NEAREST(thermal_starts, own->thermal_start) << 2 |
		                     NEAREST(thermal_currents, own->thermal_current)),
		.spread = encode_spread(own),
		.rate = pwm_rate(settings).code,
	};
}

/* Formula 2. One line is not scanned, so it has no blanking either. */
static double duty(const struct chip_settings *settings)
{
	unsigned lines = scan_lines(settings);

	return lines == 1 ? 1 : matrix_variant(settings)->lit_share / lines;
}

/* Formula 3, in microamps. */
static double peak(const struct chip_settings *settings, unsigned gcc, unsigned scaling)
{
	return matrix_variant(settings)->volts * 1e6 / settings->resistor * gcc / 256 * scaling /
	       256;
}

double matrix_smallest_step(const struct chip_settings *settings, unsigned gcc)
{
	return peak(settings, gcc, 1) * duty(settings) / PWM_PERIOD;
}

/* A smaller resistor than the rated one must not raise the peak past the chip's rating. */
static unsigned highest_gcc(const struct chip_settings *settings)
{
	return steps_within(FULL * settings->resistor, MATRIX_RATED_RESISTOR, FULL);
}

static unsigned allowed_gcc(const struct chip_settings *settings)
{
	return steps_within(settings->max_current, peak(settings, 1, FULL), highest_gcc(settings));
}

struct chip_current_range matrix_current_range(const struct chip_settings *settings)
{
	return (struct chip_current_range){
		.lowest = peak(settings, 1, FULL),
		.highest = peak(settings, highest_gcc(settings), FULL),
		.allowed = peak(settings, allowed_gcc(settings), FULL),
	};
}

/* The least scaling that is `need` or more, and keeps the peak at min_current. */
static uint8_t scaling_for(const struct chip_settings *settings, unsigned gcc, double need)
{
	return (uint8_t)steps_reaching(fmax(need, settings->min_current / peak(settings, gcc, 1)),
	                               FULL);
}

/*
 * GCC dims as far as it can, with the strongest channel at full scaling. Below the lowest GCC the
 * scaling dims too. Both round up, and the gain takes the excess out of the PWM.
 */
void matrix_dim(const struct chip_settings *settings, double ceiling, void *data,
                struct channel_gain *gain)
{
	unsigned allowed = allowed_gcc(settings);
	unsigned lowest = steps_reaching(settings->min_current / peak(settings, 1, FULL), allowed);
	double strongest = strongest_balance(settings), need = ceiling * strongest * allowed;
	unsigned gcc = steps_reaching(fmax(need, lowest), allowed);
	double top_scaling = FULL * MIN(need / lowest, 1);
	struct matrix_current *current = data;

	current->gcc = (uint8_t)gcc;
	memset(current->scaling, 0, settings->channels);
	for (size_t i = 0; i < settings->channels; i++) {
		double balance = settings->balance[i];

		if (balance > 0)
			current->scaling[i] =
				scaling_for(settings, gcc, top_scaling * balance / strongest);
		gain_set(gain, i, balance, ceiling, peak(settings, allowed, FULL),
		         peak(settings, gcc, current->scaling[i]), duty(settings));
	}
}

void matrix_dim_channel(const struct chip_settings *settings, unsigned channel, double ceiling,
                        void *data, struct channel_gain *gain)
{
	struct matrix_current *current = data;
	unsigned allowed = allowed_gcc(settings), gcc = current->gcc;
	double balance = settings->balance[channel];
	uint8_t scaling = scaling_for(settings, gcc, FULL * ceiling * balance * allowed / gcc);

	current->scaling[channel] = scaling;
	gain_set(gain, channel, balance, ceiling, peak(settings, allowed, FULL),
	         peak(settings, gcc, scaling), duty(settings));
}

void matrix_test_current(const struct chip_settings *settings, double limit,
                         struct matrix_current *current)
{
	uint8_t gcc = matrix_variant(settings)->test_gcc;
	double step = peak(settings, gcc, 1), total_step = 0;
	unsigned scaling = steps_within(settings->max_current, step, FULL);

	for (size_t i = 0; i < settings->channels; i++)
		total_step += settings->balance[i] > 0 ? step * duty(settings) : 0;
	/* A channel with no scaling is not tested. */
	if (total_step > 0)
		scaling = MAX(steps_within(limit, total_step, scaling), 1);
	current->gcc = gcc;
	for (size_t i = 0; i < settings->channels; i++)
		current->scaling[i] = settings->balance[i] > 0 ? (uint8_t)scaling : 0;
}

usec_t matrix_test_time(const struct chip_settings *settings)
{
	return TEST_TIME_AT_FULL_RATE * lround(FULL_RATE / pwm_rate(settings).hertz);
}
