/* libgpiod 1.6, where a line lives only as long as the handle of its chip. */
#include "daemon/output/gpio/gpiochip.h"

#include <errno.h>
#include <string.h>

struct held_line {
	struct gpio gpio;
	struct gpiod_chip *chip;
	struct gpiod_line *line;
};

unsigned gpiochip_describe(struct gpiod_chip *chip, char label[GPIO_NAME_SIZE])
{
	text_format(label, GPIO_NAME_SIZE, "%s", gpiod_chip_label(chip));
	return gpiod_chip_num_lines(chip);
}

bool gpiochip_line_is_named(struct gpiod_chip *chip, unsigned offset, const char *name)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
	const char *its_name = line ? gpiod_line_name(line) : NULL;

	return its_name && strcmp(its_name, name) == 0;
}

static int held_set(struct gpio *gpio, bool level)
{
	return gpiod_line_set_value(((struct held_line *)gpio)->line, level) < 0 ? -errno : 0;
}

static int held_get(struct gpio *gpio)
{
	int level = gpiod_line_get_value(((struct held_line *)gpio)->line);

	return level < 0 ? -errno : level;
}

static int held_take_edges(struct gpio *gpio)
{
	struct gpiod_line_event edges[GPIO_EDGE_BATCH];
	int count = gpiod_line_event_read_fd_multiple(gpio->fd, edges, ARRAY_SIZE(edges));

	return count < 0 ? -errno : count;
}

static void held_release(struct gpio *gpio)
{
	struct held_line *held = (struct held_line *)gpio;

	gpiod_chip_close(held->chip);
	free(held);
}

int gpiochip_request(const struct gpio_address *address, enum gpio_mode mode, struct gpio **ret)
{
	static const struct gpio_ops ops = { held_set, held_get, held_take_edges, held_release };
	static const int request_types[] = {
		[GPIO_OUTPUT] = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
		[GPIO_FALLING_EDGES] = GPIOD_LINE_REQUEST_EVENT_FALLING_EDGE,
		[GPIO_RISING_EDGES] = GPIOD_LINE_REQUEST_EVENT_RISING_EDGE,
		[GPIO_BOTH_EDGES] = GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
		[GPIO_BOTH_EDGES_PULL_UP] = GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
		[GPIO_BOTH_EDGES_PULL_DOWN] = GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
	};
	const struct gpiod_line_request_config config = {
		.consumer = GPIO_CONSUMER,
		.request_type = request_types[mode],
		.flags = mode == GPIO_BOTH_EDGES_PULL_UP ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP
		         : mode == GPIO_BOTH_EDGES_PULL_DOWN
		                 ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN
		                 : 0,
	};
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(address->chip);
	struct gpiod_line *line = chip ? gpiod_chip_get_line(chip, address->offset) : NULL;

	if (!line || gpiod_line_request(line, &config, 0) < 0)
		return -errno;

	struct held_line *held = NEW(struct held_line, 1);

	*held = (struct held_line){
		.gpio = { &ops, mode == GPIO_OUTPUT ? -1 : gpiod_line_event_get_fd(line) },
		.chip = TAKE(chip),
		.line = line,
	};
	*ret = &held->gpio;
	return 0;
}
