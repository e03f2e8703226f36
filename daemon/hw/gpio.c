#include "daemon/hw/gpio.h"

#include <errno.h>
#include <string.h>

#include "daemon/hw/gpiochip.h"
#include "daemon/hw/numbered.h"

#define PREFIX "gpiochip"

/* A walk over every GPIO chip. Neither labels nor line names need be unique. */
struct search {
	struct gpio_address found;
	unsigned matches;
	char candidates[256];
	struct problem obstacle; /* why a chip could not be looked at */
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
	            search->matches++ ? ", " : "", basename(node), offset);
}

static void search_chip(struct search *search, const char *node, const struct gpio_spec *spec)
{
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = open_chip(node, &search->obstacle);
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

static int search_all(const struct gpio_spec *spec, struct gpio_address *address,
                      struct problem *problem)
{
	const char *kind = spec->chip[0] ? "chip" : "line";
	const char *name = spec->chip[0] ? spec->chip : spec->line;
	CLEANUP(free) unsigned *numbers = NULL;
	size_t count = numbered_list("/dev", PREFIX, &numbers);
	struct search search = { .obstacle = { "gpioinfo lists those that exist" } };

	for (size_t i = 0; i < count; i++) {
		CLEANUP(free) char *node = xasprintf("/dev/" PREFIX "%u", numbers[i]);

		search_chip(&search, node, spec);
	}
	if (search.matches == 0)
		return problem_set(problem, -ENOENT, "there is no GPIO %s \"%s\"; %s", kind, name,
		                   search.obstacle.text);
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

/* NULL if the chip is given by its label, or not at all. */
static char *chip_path(const char *chip)
{
	unsigned number;

	if (numbered_parse(chip, "", &number) || numbered_parse(chip, PREFIX, &number))
		return xasprintf("/dev/" PREFIX "%u", number);
	return chip[0] == '/' ? xstrdup(chip) : NULL;
}

int gpio_find(const struct gpio_spec *spec, struct gpio_address *address, struct problem *problem)
{
	CLEANUP(free) char *path = chip_path(spec->chip);
	CLEANUP(free) char *real = path ? realpath(path, NULL) : NULL;

	if (path) {
		text_format(address->chip, sizeof(address->chip), "%s", real ? real : path);
		address->offset = spec->offset;
	} else {
		int r = search_all(spec, address, problem);

		if (r < 0)
			return r;
	}
	return check_offset(address, problem);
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
