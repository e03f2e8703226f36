#include "lib/board/sections/wiring.h"

#include <errno.h>
#include <math.h>

#define MAX_POSITION 1e6

static int parse_position(const struct key *key, const char *text, void *field,
                          struct problem *problem)
{
	double xy[2];

	if (!value_parse_list(text, UNIT_NUMBER, xy, 2) ||
	    fmax(fabs(xy[0]), fabs(xy[1])) > MAX_POSITION)
		return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
		                   key->type->description);
	*(struct position *)field = (struct position){ true, (float)xy[0], (float)xy[1] };
	return 0;
}

const struct key_type key_position = { .parse = parse_position,
	                               .traits = KEY_IS_LIST,
	                               .description = "two numbers from -1000000 to 1000000" };

static bool is_crossing(const char *text, unsigned *row, unsigned *column)
{
	return (text = text_after(text, "sw")) && value_scan_digits(&text, row) &&
	       (text = text_after(text, "/cs")) && value_parse_digits(text, column);
}

int channel_parse(const struct board_chip *chip, const char *text, unsigned *ret,
                  struct problem *problem)
{
	const struct chip_model *model = chip->model;
	unsigned rows = model->columns ? chip->settings.channels / model->columns : 0;
	unsigned row, column, channel = 0;

	if (is_crossing(text, &row, &column)) {
		if (row >= 1 && row <= rows && column >= 1 && column <= model->columns)
			channel = (row - 1) * model->columns + column;
	} else if (!value_parse_digits(text_after(text, "out") ?: text, &channel)) {
		channel = 0;
	}
	if (channel >= 1 && channel <= chip->usable_channels) {
		*ret = channel;
		return 0;
	}
	if (rows > 0 && channel >= 1 && channel <= chip->settings.channels)
		return problem_set(problem, -EINVAL,
		                   "%s is on a line that scan-lines = %u leaves out", text,
		                   chip->usable_channels / model->columns);
	problem_describe(problem, "'%s' is not a channel of the %s, which has 1 to %u",
	                 EXCERPT(text), model->name,
	                 rows > 0 ? chip->settings.channels : chip->usable_channels);
	if (rows > 0)
		text_append(problem->text, sizeof(problem->text), ", or SW1/CS1 to SW%u/CS%u", rows,
		            model->columns);
	return -EINVAL;
}

void led_wire(struct led *led, const struct led_colors *order, const unsigned *channels)
{
	led->colors.count = 0;
	for (enum color_role role = ROLE_RED; role <= ROLE_WHITE; role++) {
		int place = led_colors_find(order, role);

		if (place < 0)
			continue;
		led->channels[led->colors.count] = channels[place];
		led->colors.roles[led->colors.count++] = role;
	}
}
