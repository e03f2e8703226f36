/* What sets the models of scaled-matrix.c apart. Their rows are in scaled-matrix-chips.c. */
#pragma once

#include "daemon/output/sim/model.h"

#define SIM_MATRIX_MAX_RESULTS 45

/* Where a dot has its PWM and its scaling: the same register, on two pages. */
struct sim_dot {
	uint8_t pwm_page, scaling_page, reg;
};

enum sim_matrix_rate {
	SIM_RATE_FIXED,
	SIM_RATE_IN_36H,
	SIM_RATE_IN_E2H, /* once E0h enables it */
};

struct sim_matrix {
	unsigned sinks, lines;
	struct sim_dot (*dot)(unsigned line, unsigned sink); /* both count from 0 */

	uint8_t function_page;
	uint8_t configuration; /* the global current, the pulls and the results follow it */
	uint8_t spread_spectrum, reset;
	enum sim_matrix_rate rate;
	bool id_unknown;

	unsigned slots; /* scan code n gives `slots` - n lines their turn */
	unsigned last_scan_code;
	double slot_length; /* with its blanking, in PWM periods */
	double full_scale;  /* milliamps times kilohms */

	/* Open/short detection. */
	unsigned result_bits; /* in each register */
	uint8_t least_test_current, most_test_current;
	bool tests_without_pulls;
};

/* The functions of a struct sim_model whose `variant` is a struct sim_matrix. */
void sim_matrix_reset(struct sim_chip *chip);
void sim_matrix_scramble(struct sim_chip *chip, usec_t now, uint32_t *seed);
void sim_matrix_write(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value);
uint8_t sim_matrix_read(struct sim_chip *chip, usec_t now, uint8_t reg);
bool sim_matrix_enabled(const struct sim_chip *chip);
void sim_matrix_light(const struct sim_chip *chip, usec_t now, struct sim_channel *channels);
void sim_matrix_status(const struct sim_chip *chip, usec_t now, struct sim_status *status);

struct sim_matrix_state {
	uint8_t page;
	bool page_unknown, unlocked;
	usec_t reset_at;
	usec_t detection_ends; /* when `found` reaches the registers; 0 if no detection runs */
	uint8_t found[SIM_MATRIX_MAX_RESULTS];
};
