/* How a chip is fitted to its board, in physical units. A driver turns these into codes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "protocol/chips/pins.h"

#define CHIP_MAX_CHANNELS 72

enum chip_agc {
	CHIP_AGC_OFF,
	CHIP_AGC_FAST, /* also plain "on", where the chip has one speed */
	CHIP_AGC_SLOW,
};

struct chip_pull {
	double ohms; /* 0 for none */
	bool always; /* false: only while the line is off */
};

/* The configuration holds each field to values that the model has. */
struct chip_settings {
	unsigned channels;
	uint8_t address;
	double resistor;       /* ohms */
	double max_current;    /* a channel's peak, in microamps */
	double min_current;    /* dimming lowers a channel's peak no further; 0 for no floor */
	double current_budget; /* the chip's average total, in microamps; 0 for none */
	/* White balance for each channel, up to 1. It is 0 exactly where no LED is wired. */
	float balance[CHIP_MAX_CHANNELS];

	bool slave; /* takes its clock from another chip */
	bool burst; /* may use auto-increment where the datasheet does not promise it */

	double line_in_gain; /* dB */
	enum chip_agc line_in_agc;
	double line_in_rate; /* Hz */

	uint8_t input_pins, output_pins;

	unsigned scan_lines;
	double pwm_frequency; /* Hz */
	double spread_range;  /* a fraction; 0 is off */
	double spread_cycle;  /* microseconds */
	bool phase_shift;
	struct chip_pull sw_pull_down, cs_pull_up;
	double thermal_start;   /* °C */
	double thermal_current; /* a fraction */
};

struct chip_model;

/* The model's defaults, with no LED wired. Release them with chip_settings_clear(). */
struct chip_settings chip_settings_make(const struct chip_model *model);

/* Makes `to`, which is zeroed or in use, a copy that outlives `from`. */
void chip_settings_copy(struct chip_settings *to, const struct chip_settings *from);
void chip_settings_clear(struct chip_settings *settings);
