/* What sets one scaled matrix apart from its siblings. models.c has a row for each. */
#pragma once

#include "protocol/chips/chip.h"

#define MATRIX_MAX_CHANNELS 351
#define MATRIX_MAX_PAGES 5

/* The resistor at which the datasheets rate the highest current. */
#define MATRIX_RATED_RESISTOR 10e3

struct pwm_rate {
	double hertz;
	uint8_t code;
};

/*
 * A dot is a channel's place in the order of the registers. PWM and scaling each have a register
 * for every dot, on one page or on two neighbouring ones.
 */
struct matrix_variant {
	unsigned lines, sinks; /* SW and CS */
	/* The dots run along each line for this many sinks. Any further sinks follow after all. */
	unsigned leading_sinks;
	unsigned dots_per_page;
	uint8_t first_dot_register;
	uint8_t pwm_page, scaling_page, function_page;

	/* Registers of the function page. An optional one is 0 where it is not used. */
	uint8_t config_register;      /* then the global current, the pulls, and the faults */
	uint8_t thermal_register;     /* optional; then the spread spectrum */
	uint8_t rate_register;        /* optional */
	uint8_t rate_enable_register; /* optional */

	unsigned scan_base;           /* the scan code is this less the number of lines */
	const struct pwm_rate *rates; /* the fastest first; ends with 0 Hz */
	bool has_equal_pulls;         /* one setting serves SW and CS */
	uint8_t other_first_id;       /* a second series of IDs that is accepted; or 0 */

	double volts;     /* the peak at 256/256 of both currents is this over the resistor */
	double lit_share; /* of a line's turn; the rest is blanking */

	uint8_t test_gcc;             /* the global current for open and short detection */
	unsigned faults_per_register; /* each line starts a new register */
};

static inline const struct matrix_variant *matrix_variant(const struct chip_settings *settings)
{
	return settings->model->variant;
}
