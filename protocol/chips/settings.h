/* How a chip is fitted to its board, in physical units. A driver turns these into codes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "protocol/chips/pins.h"

struct chip_model;

struct chip_settings {
	const struct chip_model *model;
	unsigned channels;
	uint8_t address;
	double resistor;       /* ohms */
	double max_current;    /* a channel's peak, in microamps */
	double min_current;    /* dimming lowers a channel's peak no further; 0 for no floor */
	double current_budget; /* the chip's average total, in microamps; 0 for none */
	double board_budget;   /* the same for all chips together */
	float *balance; /* white balance by channel, up to 1; 0 exactly where no LED is wired */

	/* The daemon and the simulator read these too. They are zero on a chip that lacks them. */
	bool slave; /* takes its clock from another chip */
	bool burst; /* may use auto-increment where the datasheet does not promise it */
	uint8_t input_pins, output_pins;

	/* The struct that the family's keys fill. Only the family looks inside. */
	void *family;
	size_t family_size;
};

/* The model's defaults, with no LED wired. Release them with chip_settings_clear(). */
struct chip_settings chip_settings_make(const struct chip_model *model);

/* Makes `to`, which is zeroed or in use, a copy that outlives `from`. */
void chip_settings_copy(struct chip_settings *to, const struct chip_settings *from);
void chip_settings_clear(struct chip_settings *settings);
