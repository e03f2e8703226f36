/* A scaled matrix's currents and settings, as register codes. */
#pragma once

#include "protocol/chips/matrix/variant.h"

struct chip_pull {
	double ohms; /* 0 for none */
	bool always; /* false: only while the line is off */
};

/* A field is 0 on a model that lacks its key. */
struct matrix_settings {
	unsigned scan_lines;
	double pwm_frequency; /* Hz */
	double spread_range;  /* a fraction; NAN is off */
	double spread_cycle;  /* microseconds */
	bool phase_shift;
	struct chip_pull sw_pull_down, cs_pull_up;
	double equal_pulls;     /* ohms; NAN is off */
	double thermal_start;   /* °C */
	double thermal_current; /* a fraction */
};

static inline struct matrix_settings *matrix_settings(const struct chip_settings *settings)
{
	return settings->family;
}

/* A scene's current. */
struct matrix_current {
	uint8_t gcc;       /* the global current */
	uint8_t scaling[]; /* by channel */
};

struct matrix_codes {
	uint8_t scan; /* in its place in the configuration register */
	uint8_t pulls, thermal, spread, rate;
};

struct matrix_codes matrix_encode(const struct chip_settings *settings);

/* The operations of struct chip_driver that have these names. */
struct chip_current_range matrix_current_range(const struct chip_settings *settings);
void matrix_dim(const struct chip_settings *settings, double ceiling, void *data,
                struct channel_gain *gain);
void matrix_dim_channel(const struct chip_settings *settings, unsigned channel, double ceiling,
                        void *data, struct channel_gain *gain);

/* The average microamps of a channel at scaling 1 and PWM 1. */
double matrix_smallest_step(const struct chip_settings *settings, unsigned gcc);

/* The current for open and short detection, within max_current and a total of `limit`. */
void matrix_test_current(const struct chip_settings *settings, double limit,
                         struct matrix_current *current);

/* How long that detection takes. */
usec_t matrix_test_time(const struct chip_settings *settings);
