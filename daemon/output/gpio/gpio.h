/* A line of the host's GPIO: real, through libgpiod, or a pin of a model. */
#pragma once

#include <string.h>

#include "lib/board/board-chip.h"
#include "lib/util/problem.h"

/* Every spelling of one line gives the same address. */
struct gpio_address {
	char chip[DEVICE_NAME_SIZE]; /* the device node */
	unsigned offset;
};

static inline bool gpio_address_equal(const struct gpio_address *a, const struct gpio_address *b)
{
	return a->offset == b->offset && strcmp(a->chip, b->chip) == 0;
}

enum gpio_mode {
	GPIO_OUTPUT, /* low from the moment of the request */
	GPIO_FALLING_EDGES,
	GPIO_RISING_EDGES,
	GPIO_BOTH_EDGES,
	GPIO_BOTH_EDGES_PULL_UP,
	GPIO_BOTH_EDGES_PULL_DOWN,
};

struct gpio {
	const struct gpio_ops *ops;
	int fd; /* readable after an edge; -1 for an output */
};

/* These return a negative errno on failure, which is -ENODEV once the GPIO chip is gone. */
struct gpio_ops {
	/* These two may block, since the line may be on an expander. */
	int (*set)(struct gpio *gpio, bool level);
	int (*get)(struct gpio *gpio);
	/* Call when `fd` is readable. Positive if there was an edge. May run beside get(). */
	int (*take_edges)(struct gpio *gpio);
	void (*release)(struct gpio *gpio);
};

/* Looks at names only, and requests nothing. */
MUST_USE int gpio_find(const struct gpio_spec *spec, struct gpio_address *address,
                       struct problem *problem);

MUST_USE int gpio_request(const struct gpio_address *address, enum gpio_mode mode,
                          struct gpio **ret, struct problem *problem);
