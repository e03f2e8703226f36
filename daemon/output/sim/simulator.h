/*
 * Puts the models of daemon/output/sim behind the same tables as i2c-dev and libgpiod. Thread-safe.
 *
 * A transfer takes no time, unless $ISLED_SIM_BUS_HZ gives the bus a clock. Whatever a model
 * reports as forbidden by its datasheet is logged as a warning.
 */
#pragma once

#include "daemon/output/gpio/gpio.h"
#include "lib/i2c/transport.h"

struct simulator;
struct simulated_chip;

struct simulator *simulator_new(void);
void simulator_free(struct simulator *simulator); /* after its chips and lines */

/* Powers a model up, wired as the configuration says. */
MUST_USE int simulator_add(struct simulator *simulator, const struct board_chip *config,
                           struct simulated_chip **ret);
void simulator_remove(struct simulated_chip *chip); /* accepts NULL */

/* Whether the model is the one that this configuration would get. */
bool simulated_chip_fits(const struct simulated_chip *chip, const struct board_chip *config);

struct transport *simulated_chip_open(struct simulated_chip *chip);
const double *simulated_chip_get_light(struct simulated_chip *chip);

/*
 * As gpio_find() and gpio_request(). An output is the SDB of every model that names it. Falling
 * edges are the model's own INTB, and rising edges its V_BM.
 */
void simulated_chip_find_line(const struct simulated_chip *chip, const struct gpio_spec *spec,
                              enum gpio_mode mode, struct gpio_address *address);
MUST_USE int simulated_chip_request_line(struct simulated_chip *chip, enum gpio_mode mode,
                                         struct gpio **ret, struct problem *problem);
