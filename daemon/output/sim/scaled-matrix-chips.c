/* The IS31FL3741, 3743A, 3745 and 3746A, as rows for scaled-matrix.c. */
#include <math.h>

#include "daemon/output/sim/scaled-matrix.h"

#define SCALED_MATRIX \
	.state_size = sizeof(struct sim_matrix_state), .max_resistor = INFINITY, \
	.auto_increment = true, .sdb_resets_i2c = true, .reset = sim_matrix_reset, \
	.scramble = sim_matrix_scramble, .write = sim_matrix_write, .read = sim_matrix_read, \
	.enabled = sim_matrix_enabled, .light = sim_matrix_light, .status = sim_matrix_status

static struct sim_dot dot_of_18_sinks(unsigned line, unsigned sink)
{
	return (struct sim_dot){ 0, 1, (uint8_t)(0x01 + 18 * line + sink) };
}

/* CS1 to CS30 of every line come first, then CS31 to CS39. The second page starts at dot 180. */
static struct sim_dot dot_of_3741(unsigned line, unsigned sink)
{
	unsigned n = sink < 30 ? 30 * line + sink : 270 + 9 * line + sink - 30;

	return (struct sim_dot){ (uint8_t)(n / 180), (uint8_t)(2 + n / 180), (uint8_t)(n % 180) };
}

/* IS31FL3741A, revision C. */
static const struct sim_model sim_is31fl3741 = {
	SCALED_MATRIX,
	.name = "is31fl3741",
	.alias = "is31fl3741a",
	.channels = 39 * 9,
	.pages = 5,
	.first_address = 0x30,
	.last_address = 0x33,
	.writable =
		(const struct sim_registers[]){
			{ 0, 0x00, 0xB3, 0xFF, 0x00 },
			{ 1, 0x00, 0xAA, 0xFF, 0x00 },
			{ 2, 0x00, 0xB3, 0xFF, 0x00 },
			{ 3, 0x00, 0xAA, 0xFF, 0x00 },
			{ 4, 0x00, 0x01, 0xFF, 0x00 },
			{ 4, 0x02, 0x02, 0x77, 0x55 },
			{ 4, 0x36, 0x36, 0x0F, 0x00 },
			{ 0 },
		},
	.variant =
		&(const struct sim_matrix){
			.sinks = 39,
			.lines = 9,
			.dot = dot_of_3741,
			.function_page = 4,
			.reset = 0x3F,
			.rate = SIM_RATE_IN_36H,
			.slots = 9,
			.last_scan_code = 8,
			.slot_length = 1.125,
			.full_scale = 383,
			.result_bits = 8,
			.least_test_current = 0x01,
			.most_test_current = 0x01,
		},
};

/* IS31FL3743A, revision A. E0h and E2h are not in it: they come from Framework's driver. */
static const struct sim_model sim_is31fl3743a = {
	SCALED_MATRIX,
	.name = "is31fl3743a",
	.channels = 18 * 11,
	.pages = 3,
	.first_address = 0x20,
	.last_address = 0x2F,
	.writable =
		(const struct sim_registers[]){
			{ 0, 0x01, 0xC6, 0xFF, 0x00 },
			{ 1, 0x01, 0xC6, 0xFF, 0x00 },
			{ 2, 0x00, 0x01, 0xFF, 0x00 },
			{ 2, 0x02, 0x02, 0xF7, 0x33 },
			{ 2, 0x24, 0x24, 0x0F, 0x00 },
			{ 2, 0x25, 0x25, 0xDF, 0x00 },
			{ 2, 0xE0, 0xE0, 0x01, 0x00 },
			{ 2, 0xE2, 0xE2, 0xE0, 0x00 },
			{ 0 },
		},
	.variant =
		&(const struct sim_matrix){
			.sinks = 18,
			.lines = 11,
			.dot = dot_of_18_sinks,
			.function_page = 2,
			.spread_spectrum = 0x25,
			.reset = 0x2F,
			.rate = SIM_RATE_IN_E2H,
			.slots = 11,
			.last_scan_code = 10,
			.slot_length = 1.034,
			.full_scale = 343,
			.result_bits = 6,
			.least_test_current = 0x0F,
			.most_test_current = 0x40,
			.tests_without_pulls = true,
		},
};

/*
 * No datasheet of the IS31FL3745 was found. The registers are those that QMK and DuPPa use, and the
 * rest is the 3743A's, except that no blanking lowers the current and FCh tells nothing.
 */
static const struct sim_model sim_is31fl3745 = {
	SCALED_MATRIX,
	.name = "is31fl3745",
	.channels = 18 * 8,
	.pages = 3,
	.first_address = 0x20,
	.last_address = 0x2F,
	.writable =
		(const struct sim_registers[]){
			{ 0, 0x01, 0x90, 0xFF, 0x00 },
			{ 1, 0x01, 0x90, 0xFF, 0x00 },
			{ 2, 0x00, 0x01, 0xFF, 0x00 },
			{ 2, 0x02, 0x02, 0xF7, 0x33 },
			{ 2, 0x24, 0x24, 0x0F, 0x00 },
			{ 2, 0x25, 0x25, 0xDF, 0x00 },
			{ 0 },
		},
	.variant =
		&(const struct sim_matrix){
			.sinks = 18,
			.lines = 8,
			.dot = dot_of_18_sinks,
			.function_page = 2,
			.spread_spectrum = 0x25,
			.reset = 0x2F,
			.id_unknown = true,
			.slots = 11,
			.last_scan_code = 10,
			.slot_length = 1,
			.full_scale = 343,
			.result_bits = 6,
			.least_test_current = 0x0F,
			.most_test_current = 0x40,
			.tests_without_pulls = true,
		},
};

/* IS31FL3746A, table 5 and formulas 1 to 3. Detection's conditions are a later revision's. */
static const struct sim_model sim_is31fl3746a = {
	SCALED_MATRIX,
	.name = "is31fl3746a",
	.channels = 18 * 4,
	.pages = 2,
	.first_address = 0x60,
	.last_address = 0x6F,
	.writable =
		(const struct sim_registers[]){
			{ 0, 0x01, 0x48, 0xFF, 0x00 },
			{ 1, 0x01, 0x48, 0xFF, 0x00 },
			{ 1, 0x50, 0x50, 0xF7, 0x00 },
			{ 1, 0x51, 0x51, 0xFF, 0x00 },
			{ 1, 0x52, 0x52, 0xF7, 0x33 },
			{ 1, 0x5F, 0x5F, 0x0F, 0x00 },
			{ 1, 0x60, 0x60, 0x1F, 0x00 },
			{ 1, 0xE0, 0xE0, 0x01, 0x00 },
			{ 1, 0xE2, 0xE2, 0xE0, 0x00 },
			{ 0 },
		},
	.variant =
		&(const struct sim_matrix){
			.sinks = 18,
			.lines = 4,
			.dot = dot_of_18_sinks,
			.function_page = 1,
			.configuration = 0x50,
			.reset = 0x8F,
			.rate = SIM_RATE_IN_E2H,
			.slots = 4,
			.last_scan_code = 15,
			.slot_length = 4.14 / 4,
			.full_scale = 343,
			.result_bits = 6,
			.least_test_current = 0x01,
			.most_test_current = 0x40,
			.tests_without_pulls = true,
		},
};

const struct sim_model *const sim_matrix_models[] = {
	&sim_is31fl3741, &sim_is31fl3743a, &sim_is31fl3745, &sim_is31fl3746a, NULL,
};
