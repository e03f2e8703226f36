/* The back end for real I2C chips: i2c-dev for the buses, and libgpiod for the lines. */
#include "daemon/output/i2c/i2c-backend.h"
#include "lib/i2c/i2c-dev.h"

static int find_line(void *part UNUSED, const struct gpio_spec *spec, enum gpio_mode mode UNUSED,
                     struct gpio_address *address, struct problem *problem)
{
	return gpio_find(spec, address, problem);
}

static int open_address(void *part UNUSED, const char *node, uint8_t address,
                        struct transport **ret, struct problem *problem)
{
	return i2c_dev_open(node, address, ret, problem);
}

static int request_line(void *part UNUSED, const struct gpio_address *address, enum gpio_mode mode,
                        struct gpio **ret, struct problem *problem)
{
	return gpio_request(address, mode, ret, problem);
}

static bool drives(const struct board_chip *config, bool simulate)
{
	return !simulate && !config->on_sim_bus;
}

static struct backend *create(struct output_host *host)
{
	static struct i2c_platform kernel = {
		.has_device_nodes = true,
		.find_bus = adapter_find,
		.find_line = find_line,
		.open = open_address,
		.request_line = request_line,
	};

	return i2c_backend_new(host, &kernel);
}

const struct backend_type i2c_dev_backend = { drives, create };
