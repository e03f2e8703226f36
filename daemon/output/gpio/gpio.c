#include "daemon/output/gpio/gpio.h"

#include <errno.h>
#include <string.h>

#include "daemon/output/gpio/gpiochip.h"
#include "lib/i2c/dev-nodes.h"

#define PREFIX "gpiochip"

/* A walk over every GPIO chip. Neither labels nor line names need be unique. */
struct search {
	struct gpio_address found;
	unsigned matches;
	char candidates[256];
	struct problem last_error; /* why a chip could not be looked at */
};

static struct gpiod_chip *open_chip(const char *node, struct problem *problem)
{
	struct gpiod_chip *chip = gpiod_chip_open(node);

	if (!chip)
		problem_describe(problem, "cannot open the GPIO chip %s: %m%s", node,
		                 errno == EACCES ? "; it takes root or the group that owns it"
		                                 : "");
	return chip;
}

static void add_match(struct search *search, const char *node, unsigned offset)
{
	text_format(search->found.chip, sizeof(search->found.chip), "%s", node);
	search->found.offset = offset;
	text_append(search->candidates, sizeof(search->candidates), "%s%s:%u",
	            search->matches++ ? ", " : "", text_file_name(node), offset);
}

static void search_chip(struct search *search, const char *node, const struct gpio_spec *spec)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = open_chip(node, &search->last_error);
	char label[GPIO_NAME_SIZE];

	if (!chip)
		return;

	unsigned lines = gpiochip_describe(chip, label);

	if (spec->chip[0] && strcmp(label, spec->chip) == 0)
		add_match(search, node, spec->offset);
	for (unsigned offset = 0; !spec->chip[0] && offset < lines; offset++)
		if (gpiochip_line_is_named(chip, offset, spec->line))
			add_match(search, node, offset);
}

/* Raspberry Pi OS keeps gpiochip4 as a link to gpiochip0, for programs that know the old number. */
static bool is_second_name(const char *node)
{
	CLEANUP(free) char *real = realpath(node, NULL);
	unsigned number;

	return real && strcmp(real, node) != 0 && dev_node_parse(real, "/dev/" PREFIX, &number);
}

static int search_all(const struct gpio_spec *spec, struct gpio_address *address,
                      struct problem *problem)
{
	const char *kind = spec->chip[0] ? "chip" : "line";
	const char *name = spec->chip[0] ? spec->chip : spec->line;
	CLEANUP(free) unsigned *numbers = NULL;
	size_t count = dev_nodes_list("/dev", PREFIX, &numbers);
	struct search search = { .last_error = { "gpioinfo lists those that exist" } };

	for (size_t i = 0; i < count; i++) {
		CLEANUP(free) char *node = xasprintf("/dev/" PREFIX "%u", numbers[i]);

		if (!is_second_name(node))
			search_chip(&search, node, spec);
	}
	if (search.matches == 0)
		return problem_set(problem, -ENOENT, "there is no GPIO %s \"%s\"; %s", kind, name,
		                   search.last_error.text);
	if (search.matches > 1)
		return problem_set(problem, -ENOTUNIQ,
		                   "the GPIO %s \"%s\" is ambiguous; give one of %s", kind, name,
		                   search.candidates);
	*address = search.found;
	return 0;
}

static int check_offset(const struct gpio_address *address, struct problem *problem)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = open_chip(address->chip, problem);
	char label[GPIO_NAME_SIZE];

	if (!chip)
		return -ENODEV;

	unsigned lines = gpiochip_describe(chip, label);

	if (address->offset >= lines)
		return problem_set(problem, -ENOENT, "%s has no line %u; it has %u, counted from 0",
		                   address->chip, address->offset, lines);
	return 0;
}

/* The path is the chip's own, or that of the controller above it, which has no chip number. */
static int find_in_sysfs(const char *path, unsigned *number, struct problem *problem)
{
	CLEANUP(free) char *real = realpath(path, NULL);
	CLEANUP(free) unsigned *children = NULL;

	if (real && dev_node_parse(text_file_name(real), PREFIX, number))
		return 0;

	size_t count = dev_nodes_list(path, PREFIX, &children);

	if (count == 0)
		return problem_set(problem, -ENOENT, "there is no GPIO chip at %s", path);
	if (count > 1)
		return problem_set(
			problem, -ENOTUNIQ,
			"%s has %zu GPIO chips; give one by its label, or the line by its name",
			path, count);
	*number = children[0];
	return 0;
}

/* Gives NULL if the chip is given by its label, or not at all. */
static int find_node(const char *chip, char **ret, struct problem *problem)
{
	bool in_sysfs = text_after(chip, "/sys/");
	unsigned number = 0;
	int r = in_sysfs ? find_in_sysfs(chip, &number, problem) : 0;

	if (r < 0)
		return r;
	if (in_sysfs || dev_node_parse(chip, "", &number) || dev_node_parse(chip, PREFIX, &number))
		*ret = xasprintf("/dev/" PREFIX "%u", number);
	else
		*ret = chip[0] == '/' ? xstrdup(chip) : NULL;
	return 0;
}

int gpio_find(const struct gpio_spec *spec, struct gpio_address *address, struct problem *problem)
{
	CLEANUP(free) char *node = NULL;
	int r = find_node(spec->chip, &node, problem);

	if (r == 0 && node) {
		CLEANUP(free) char *real = realpath(node, NULL);

		text_format(address->chip, sizeof(address->chip), "%s", real ? real : node);
		address->offset = spec->offset;
	} else if (r == 0) {
		r = search_all(spec, address, problem);
	}
	return r < 0 ? r : check_offset(address, problem);
}

int gpio_request(const struct gpio_address *address, enum gpio_mode mode, struct gpio **ret,
                 struct problem *problem)
{
	int r = gpiochip_request(address, mode, ret);

	if (r == -EBUSY)
		return problem_set(problem, r, "the line %s:%u is in use; gpioinfo shows by whom",
		                   address->chip, address->offset);
	if (r < 0) {
		errno = -r;
		return problem_set(problem, r, "cannot request the line %s:%u: %m", address->chip,
		                   address->offset);
	}
	return 0;
}
