/*
 * Register-level models of the chips, written from the datasheets.
 *
 * They share no code or constant with the drivers, since a mistake in both would pass every test. A
 * model has no clock, lock or thread: its owner passes in the time, which never goes back. Where a
 * datasheet is silent, a model does whatever is worst for a driver.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

struct sim_chip;

struct sim_config {
	const char *model; /* a name from the table in models.c */
	uint8_t address;   /* 7-bit */
	double resistor;   /* ohms */
	bool allow_burst;  /* on the 3196A, auto-increment is a violation without it */
	/* What the board drives. It is a violation to make the chip drive the same wire. */
	bool clock_input;   /* CLK, from a cascade's master */
	uint8_t input_pins; /* GPIO ports of the 3216; bit 0 is OUT9 */
};

/*
 * Makes a chip as it is after power-on, with SDB high. Gives -ENOENT for an unknown model, and
 * -EINVAL for an impossible resistor or address.
 */
MUST_USE int sim_new(const struct sim_config *config, struct sim_chip **ret);
void sim_free(struct sim_chip *chip);

unsigned sim_channel_count(const struct sim_chip *chip);

/*
 * The bus. Each call is one I2C message without its address byte, and returns 0 or an injected
 * error. A write starts with the register; an empty one is a probe. A read takes its register from
 * the write before it.
 */
MUST_USE int sim_write(struct sim_chip *chip, usec_t now, const uint8_t *bytes, size_t size);
MUST_USE int sim_read(struct sim_chip *chip, usec_t now, uint8_t *bytes, size_t size);

/* The current through one channel, in microamps. */
struct sim_channel {
	double average; /* at this moment, over one PWM period and one scan */
	double crest;   /* the highest average that the chip can reach with no further write */
	double peak;    /* while the output conducts; 0 where the crest is 0 */
};

/* Fills sim_channel_count() elements. Element 0 is channel 1. */
void sim_get_channels(const struct sim_chip *chip, usec_t now, struct sim_channel *channels);

struct sim_status {
	bool running;     /* out of both software and hardware shutdown */
	bool slave;       /* CLK is an input */
	bool intb;        /* the level of the 3216's INTB, which is active low */
	uint8_t pins;     /* the levels on the 3216's GPIO ports; bit 0 is OUT9 */
	uint8_t driven;   /* the ports that the chip itself drives */
	bool mark;        /* the level of V_BM; high unless a marked breath holds it low */
	usec_t next_mark; /* when V_BM next changes with no further write, or USEC_NEVER */
};

void sim_get_status(const struct sim_chip *chip, usec_t now, struct sim_status *status);

/* The last value written, latched or not. The page is what FDh takes, or 0 with no pages. */
uint8_t sim_get_register(const struct sim_chip *chip, unsigned page, uint8_t reg);

/* The pins that the board drives. */
void sim_set_sdb(struct sim_chip *chip, usec_t now, bool level);
void sim_set_inputs(struct sim_chip *chip, uint8_t levels); /* bit 0 is OUT9; all low at first */
/* From 0, silence, to 1, full scale. AGC passes it as it is; without AGC the gain applies. */
void sim_set_line_in(struct sim_chip *chip, double level);

/* Called after each data byte has taken effect. It may look at the chip, but not change it. */
typedef void (*sim_observer_fn)(void *userdata, const struct sim_chip *chip, usec_t now,
                                uint8_t reg, uint8_t value);
void sim_observe(struct sim_chip *chip, sim_observer_fn observer, void *userdata);

/* A violation is a use that the datasheet forbids. All are counted; the first few keep a text. */
unsigned sim_violation_count(const struct sim_chip *chip);
const char *sim_violation(const struct sim_chip *chip, unsigned index); /* NULL past the last */
void sim_clear_violations(struct sim_chip *chip);

/* Faults. None of these is a violation, and none calls the observer. */

/* Without power the chip is dark and gives -ENXIO. It comes back with its defaults. */
void sim_set_power(struct sim_chip *chip, usec_t now, bool on);

/* Leaves any state that an earlier program could have: registers, latches, page, lock and phase. */
void sim_scramble(struct sim_chip *chip, usec_t now, uint32_t seed);

/* Changes one register as noise would, in the latch as well. */
void sim_corrupt(struct sim_chip *chip, usec_t now, unsigned page, uint8_t reg, uint8_t value);

struct sim_failure {
	int error;      /* a negative errno; 0 ends the failure */
	unsigned after; /* messages that still pass */
	unsigned count; /* messages that then fail; 0 for all */
	unsigned bytes; /* of each failing write, the data bytes that still take effect */
};

void sim_fail(struct sim_chip *chip, const struct sim_failure *failure);

enum sim_led {
	SIM_LED_GOOD,
	SIM_LED_OPEN,
	SIM_LED_SHORTED,
};

/* What a matrix's detection finds on a channel, from 1. The modelled current stays the same. */
void sim_set_led(struct sim_chip *chip, unsigned channel, enum sim_led led);

/* Replaces what a scaled matrix answers in FCh, which is otherwise its 8-bit address. */
void sim_set_id(struct sim_chip *chip, uint8_t id);
