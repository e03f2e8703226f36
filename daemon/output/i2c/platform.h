/* Where the I2C code gets its buses and GPIO lines: from the kernel, or from the simulator. */
#pragma once

#include "daemon/output/gpio/gpio.h"
#include "lib/i2c/adapter.h"
#include "lib/i2c/transport.h"

/* A `part` is the platform's own data for one chip. It is NULL without add_part(). */
struct i2c_platform {
	bool has_device_nodes; /* a bus's name is a file, which goes when it is unplugged */

	/* These run on the event loop. Every spelling of one bus or line gives the same result. */
	int (*find_bus)(const char *bus, char node[ADAPTER_NODE_SIZE], struct problem *problem);
	int (*find_line)(void *part, const struct gpio_spec *spec, enum gpio_mode mode,
	                 struct gpio_address *address, struct problem *problem);

	/* These run on a worker, and may block. */
	int (*open)(void *part, const char *node, uint8_t address, struct transport **ret,
	            struct problem *problem);
	int (*request_line)(void *part, const struct gpio_address *address, enum gpio_mode mode,
	                    struct gpio **ret, struct problem *problem);

	/* A platform with parts has all of these, and any other has none. They run on the loop. */
	int (*add_part)(struct i2c_platform *platform, const struct board_chip *config, void **ret);
	void (*remove_part)(void *part);
	/* Whether add_part() would make the same part for this configuration. */
	bool (*part_fits)(const void *part, const struct board_chip *config);
	const double *(*get_light)(void *part);
	void (*free)(struct i2c_platform *platform); /* after its parts and lines */
};
