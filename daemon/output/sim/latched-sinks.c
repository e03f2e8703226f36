/* The IS31FL3218, 3235 and 3236: write-only current sinks whose PWM and enables await a latch. */
#include <math.h>

#include "daemon/output/sim/model.h"

enum {
	SHUTDOWN = 0x00,
	GLOBAL_CONTROL = 0x4A, /* not on the 3218 */
};

#define FULL_SCALE 76 /* milliamps times kilohms */

struct sinks {
	uint8_t pwm, control; /* of OUT1 */
	uint8_t update, reset;
	bool packed;    /* six enable bits share a byte; otherwise each output has one */
	bool any_value; /* triggers the update and the reset; otherwise only 00h does */
};

static bool enabled(const struct sim_chip *chip)
{
	return sim_bit(chip->registers[0][SHUTDOWN], 0);
}

/* The LED control registers: the share of the full current that an output sinks. */
static double current_share(const struct sim_chip *chip, unsigned output)
{
	const struct sinks *sinks = chip->model->variant;
	const uint8_t *control = &chip->latched[sinks->control];

	if (sinks->packed)
		return sim_bit(control[output / 6], output % 6);
	return sim_bit(control[output], 0) / (1.0 + sim_field(control[output], 2, 1));
}

static void get_light(const struct sim_chip *chip, usec_t now __attribute__((unused)),
                      struct sim_channel *channels)
{
	const struct sinks *sinks = chip->model->variant;

	if (sim_bit(chip->registers[0][GLOBAL_CONTROL], 0))
		return;
	for (unsigned i = 0; i < chip->model->channels; i++) {
		channels[i].peak =
			FULL_SCALE * 1e6 / chip->config.resistor * current_share(chip, i);
		channels[i].average = channels[i].peak * chip->latched[sinks->pwm + i] / 256;
		channels[i].crest = channels[i].average;
	}
}

static void write_register(struct sim_chip *chip, usec_t now __attribute__((unused)), uint8_t reg,
                           uint8_t value)
{
	const struct sinks *sinks = chip->model->variant;

	if (reg != sinks->update && reg != sinks->reset)
		sim_store(chip, 0, reg, value);
	else if (value != 0 && !sinks->any_value)
		sim_violate(chip, "%02Xh takes only 00h, not %02Xh", reg, value);
	else if (reg == sinks->update)
		sim_latch(chip, 0x00, 0xFF);
	else
		sim_reset(chip);
}

#define LATCHED_SINKS \
	.pages = 1, .max_resistor = INFINITY, .auto_increment = true, .write = write_register, \
	.enabled = enabled, .light = get_light

/* SN3218, revision P0.1. */
static const struct sim_model sim_is31fl3218 = {
	LATCHED_SINKS,
	.name = "is31fl3218",
	.alias = "sn3218",
	.channels = 18,
	.first_address = 0x54,
	.last_address = 0x54,
	.min_resistor = 3.3e3,
	.writable =
		(const struct sim_registers[]){
			{ 0, SHUTDOWN, SHUTDOWN, 0x01, 0x00 },
			{ 0, 0x01, 0x12, 0xFF, 0x00 },
			{ 0, 0x13, 0x15, 0x3F, 0x00 },
			{ 0 },
		},
	.variant =
		&(const struct sinks){
			.pwm = 0x01,
			.control = 0x13,
			.update = 0x16,
			.reset = 0x17,
			.packed = true,
			.any_value = true,
		},
};

/* IS31FL3236A, revision G. The part without the A lacks the first row, which is the PWM rate. */
static const struct sinks sinks_3236 = {
	.pwm = 0x01, .control = 0x26, .update = 0x25, .reset = 0x4F
};
static const struct sim_registers registers_3236a[] = {
	{ 0, 0x4B, 0x4B, 0x01, 0x00 },
	{ 0, SHUTDOWN, SHUTDOWN, 0x01, 0x00 },
	{ 0, 0x01, 0x24, 0xFF, 0x00 },
	{ 0, 0x26, 0x49, 0x07, 0x00 },
	{ 0, GLOBAL_CONTROL, GLOBAL_CONTROL, 0x01, 0x00 },
	{ 0 },
};

/* No datasheet of the 3235 was found: the map is that of Linux, and the current is the 3236's. */
static const struct sinks sinks_3235 = {
	.pwm = 0x05, .control = 0x2A, .update = 0x25, .reset = 0x4F
};
static const struct sim_registers registers_3235a[] = {
	{ 0, 0x4B, 0x4B, 0x01, 0x00 },
	{ 0, SHUTDOWN, SHUTDOWN, 0x01, 0x00 },
	{ 0, 0x05, 0x20, 0xFF, 0x00 },
	{ 0, 0x2A, 0x45, 0x07, 0x00 },
	{ 0, GLOBAL_CONTROL, GLOBAL_CONTROL, 0x01, 0x00 },
	{ 0 },
};

#define IS31FL323X LATCHED_SINKS, .first_address = 0x3C, .last_address = 0x3F, .min_resistor = 2e3

/* clang-format off */
static const struct sim_model sim_is31fl3235 = {
	IS31FL323X, .name = "is31fl3235", .channels = 28,
	.writable = registers_3235a + 1, .variant = &sinks_3235,
};

static const struct sim_model sim_is31fl3235a = {
	IS31FL323X, .name = "is31fl3235a", .channels = 28,
	.writable = registers_3235a, .variant = &sinks_3235,
};

static const struct sim_model sim_is31fl3236 = {
	IS31FL323X, .name = "is31fl3236", .channels = 36,
	.writable = registers_3236a + 1, .variant = &sinks_3236,
};

static const struct sim_model sim_is31fl3236a = {
	IS31FL323X, .name = "is31fl3236a", .channels = 36,
	.writable = registers_3236a, .variant = &sinks_3236,
};
/* clang-format on */

const struct sim_model *const sim_is31fl32xx_models[] = {
	&sim_is31fl3218, &sim_is31fl3235, &sim_is31fl3235a, &sim_is31fl3236, &sim_is31fl3236a, NULL,
};
