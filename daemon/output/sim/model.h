/* What sim.c, which plays the I2C slave, shares with the model of each family. */
#pragma once

#include "daemon/output/sim/sim.h"

#define SIM_REGISTERS 256
#define SIM_KEPT_VIOLATIONS 8
#define SIM_LONG_AGO (INT64_MIN / 2)

/* A range of registers with the same bits. A table ends with an entry whose `bits` are 0. */
struct sim_registers {
	uint8_t page, first, last;
	uint8_t bits; /* the ones that the datasheet defines */
	uint8_t initial;
};

struct sim_model {
	const char *name, *alias; /* the alias is optional */
	unsigned channels, pages;
	size_t state_size; /* of the model's own state */
	uint8_t first_address, last_address;
	double min_resistor, max_resistor; /* ohms */
	bool auto_increment;
	bool sdb_resets_i2c;
	const struct sim_registers *writable;
	const void *variant; /* what tells it from the siblings that share its functions */

	/* Completes a reset, after the table's initial values are in. Optional. */
	void (*reset)(struct sim_chip *chip);
	/* Completes a scramble, after the table's registers and their latches. Optional. */
	void (*scramble)(struct sim_chip *chip, usec_t now, uint32_t *seed);
	/* Takes one data byte, which sim_store() keeps if it belongs in a register. */
	void (*write)(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value);
	/* NULL if the chip cannot be read. */
	uint8_t (*read)(struct sim_chip *chip, usec_t now, uint8_t reg);
	/* Whether the chip is out of software shutdown. */
	bool (*enabled)(const struct sim_chip *chip);
	/* Is called after each edge of SDB. Optional. */
	void (*sdb_changed)(struct sim_chip *chip, usec_t now);
	/* Is told the new levels of the input pins before chip->inputs has them. Optional. */
	void (*inputs_change)(struct sim_chip *chip, uint8_t levels);
	/* Fills in zeroed channels, and is called only while the chip runs. */
	void (*light)(const struct sim_chip *chip, usec_t now, struct sim_channel *channels);
	/* Sets the fields for the pins that the chip has. Optional. */
	void (*status)(const struct sim_chip *chip, usec_t now, struct sim_status *status);
};

struct sim_chip {
	const struct sim_model *model;
	struct sim_config config;

	/* What a reset clears. */
	uint8_t (*registers)[SIM_REGISTERS]; /* by page */
	uint8_t latched[SIM_REGISTERS];
	uint8_t pointer;
	void *state; /* the model's own */

	/* The world around the chip. */
	bool powered, sdb;
	usec_t sdb_rose, last_message;
	uint8_t inputs;
	double line_in;
	enum sim_led *leds; /* by channel */
	uint8_t id;
	struct sim_failure failure;

	sim_observer_fn observer;
	void *userdata;
	unsigned violation_count;
	char violations[SIM_KEPT_VIOLATIONS][160];
};

MUST_USE int sim_new_of_model(const struct sim_model *model, const struct sim_config *config,
                              struct sim_chip **ret);

PRINTF_LIKE(2) void sim_violate(struct sim_chip *chip, const char *format, ...);

/* The entry of the model's table that has this register, or NULL. */
const struct sim_registers *sim_find_register(const struct sim_chip *chip, unsigned page,
                                              uint8_t reg);

/* Keeps a byte by the model's table. False, with a violation, if that register takes none. */
bool sim_store(struct sim_chip *chip, unsigned page, uint8_t reg, uint8_t value);

void sim_latch(struct sim_chip *chip, uint8_t first, uint8_t last);
void sim_reset(struct sim_chip *chip);
bool sim_is_running(const struct sim_chip *chip);
uint32_t sim_random(uint32_t *seed);

/* The current in microamps for a CS code: the 3216 and the 319x have the same eight. */
double sim_selected_current(const struct sim_chip *chip, unsigned code);

/* The analogue input after the amplifier, from 0 to 1. Each gain code is 3 dB. */
double sim_audio_level(const struct sim_chip *chip, bool agc, unsigned gain_code);

/* Bits D`high`:D`low`, as the datasheets name a field. */
static inline unsigned sim_field(uint8_t value, unsigned high, unsigned low)
{
	return (value >> low) & ((2U << (high - low)) - 1);
}

static inline bool sim_bit(uint8_t value, unsigned bit)
{
	return sim_field(value, bit, bit);
}
