/* The IS31FL3746A's currents and settings, as register codes. */
#pragma once

#include "protocol/chips/chip.h"

#define IS31FL3746A_ROWS 4
#define IS31FL3746A_CHANNELS 72

struct chip_pull {
	double ohms; /* 0 for none */
	bool always; /* false: only while the line is off */
};

struct is31fl3746a_settings {
	unsigned scan_lines;
	double pwm_frequency; /* Hz */
	double spread_range;  /* a fraction; NAN is off */
	double spread_cycle;  /* microseconds */
	bool phase_shift;
	struct chip_pull sw_pull_down, cs_pull_up;
	double thermal_start;   /* °C */
	double thermal_current; /* a fraction */
};

static inline struct is31fl3746a_settings *
is31fl3746a_settings(const struct chip_settings *settings)
{
	return settings->family;
}

/* A scene's current. */
struct is31fl3746a_current {
	uint8_t gcc; /* the global current */
	uint8_t scaling[IS31FL3746A_CHANNELS];
};

struct is31fl3746a_codes {
	uint8_t scan;      /* the SWS field of 50h, in place */
	uint8_t pulls;     /* 52h */
	uint8_t thermal;   /* 5Fh */
	uint8_t spread;    /* 60h */
	uint8_t frequency; /* E2h */
};

struct is31fl3746a_codes is31fl3746a_encode(const struct chip_settings *settings);

/* The operations of struct chip_driver that have these names. */
struct chip_current_range is31fl3746a_current_range(const struct chip_settings *settings);
void is31fl3746a_dim(const struct chip_settings *settings, double ceiling, void *data,
                     struct channel_gain *gain);
void is31fl3746a_dim_channel(const struct chip_settings *settings, unsigned channel, double ceiling,
                             void *data, struct channel_gain *gain);

/* The current for open and short detection, within max_current and current_budget. */
void is31fl3746a_test_current(const struct chip_settings *settings,
                              struct is31fl3746a_current *current);

/* How long that detection takes. */
usec_t is31fl3746a_test_time(const struct chip_settings *settings);
