/*
 * A worker's own side of one chip: its transport, shadow registers and scene. Nothing here takes a
 * lock or knows of other chips. The calls that take a problem do I/O, and explain their failure.
 */
#pragma once

#include "lib/board/board-chip.h"
#include "lib/i2c/i2c-link.h"
#include "lib/util/problem.h"

struct i2c_chip {
	struct board_chip config;
	struct chip state; /* as its driver knows it. The settings are borrowed from `config` */
	const struct chip_driver *driver;
	const char *node; /* of the bus that it was last opened on */
	struct i2c_link link;
	struct chip_scene *scene;
	bool identified;         /* the part at the address may be written to */
	bool shut_down_due;      /* it could not hear while SDB was low, so this comes first */
	bool power_unchecked;    /* it has been written to since its power was last checked */
	usec_t next_power_check; /* the earliest time for that check */
	uint8_t pin_levels;
	struct channel_fault *faults;
};

void i2c_chip_init(struct i2c_chip *chip, const struct board_chip *config);
void i2c_chip_clear(struct i2c_chip *chip);

/* Closes the transport, and forgets all that is known about the part. */
void i2c_chip_forget(struct i2c_chip *chip);

/* Comes before SDB rises. With `insist`, a failed transfer is an error, which keeps SDB low. */
MUST_USE int i2c_chip_shut_down_for_sdb(struct i2c_chip *chip, bool insist,
                                        struct problem *problem);

/* Shuts the chip down if it can, and closes the transport. */
void i2c_chip_leave(struct i2c_chip *chip);

/* Writes the scene, but does not start its program. `first` is for the first one after opening. */
MUST_USE int i2c_chip_apply(struct i2c_chip *chip, bool first, struct problem *problem);
MUST_USE int i2c_chip_start(struct i2c_chip *chip, struct problem *problem);

/* When the power is to be checked next, or USEC_NEVER. */
usec_t i2c_chip_power_check_time(const struct i2c_chip *chip);
MUST_USE int i2c_chip_check_power(struct i2c_chip *chip, struct problem *problem);

/* These leave their results in `pin_levels` and `faults`. */
MUST_USE int i2c_chip_read_pins(struct i2c_chip *chip, struct problem *problem);
MUST_USE int i2c_chip_diagnose(struct i2c_chip *chip, struct problem *problem);
