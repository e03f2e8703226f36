/* The little that isled needs of libgpiod. gpiochip-v1.c or gpiochip-v2.c is built, by version. */
#pragma once

#include <gpiod.h>

#include "daemon/output/gpio/gpio.h"
#include "lib/util/memory.h"

#define GPIO_CONSUMER "isledd"
#define GPIO_NAME_SIZE 33  /* the kernel's names have up to 32 bytes */
#define GPIO_EDGE_BATCH 16 /* as many as the kernel queues for a line */

/* Both versions open and close a chip alike. */
DEFINE_CLEANUP(struct gpiod_chip *, gpiod_chip_close)

/* Gives the chip's label, and returns how many lines it has. */
unsigned gpiochip_describe(struct gpiod_chip *chip, char label[GPIO_NAME_SIZE]);

bool gpiochip_line_is_named(struct gpiod_chip *chip, unsigned offset, const char *name);

MUST_USE int gpiochip_request(const struct gpio_address *address, enum gpio_mode mode,
                              struct gpio **ret);
