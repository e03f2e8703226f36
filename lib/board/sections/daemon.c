#include "lib/board/sections/daemon.h"

#include <math.h>

#include "lib/board/builder.h"

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct daemon_settings, member)
static const struct key keys[] = {
	{ "fps",            &key_count, FIELD(fps),            "60",  RANGE(UNIT_COUNT, "1", "240") },
	{ "on-exit",        &key_word,  FIELD(on_exit),        "off", .choices = "off|keep" },
	{ "fade",           &key_time,  FIELD(fade),           "0",   RANGE(UNIT_TIME, "0", "24h") },
	{ "current-budget", &key_real,  FIELD(current_budget), "0",   RANGE(UNIT_CURRENT, "0", "100A") },
	{ 0 },
};
/* clang-format on */

/* What the chip draws with every LED at its first step of PWM. */
static double first_steps(const struct board_chip *chip)
{
	CLEANUP(free) void *current = xcalloc(1, chip_current_size(chip->model));
	CLEANUP(free)
	struct channel_gain *gains = NEW(struct channel_gain, chip->settings.channels);
	double total = 0;

	chip->model->driver->dim(&chip->settings, 1, current, gains);
	for (unsigned channel = 0; channel < chip->settings.channels; channel++)
		total += gains[channel].microamps;
	return total;
}

/* Gives the budget to each chip whose current is known, which is one that has a resistor. */
static void link_budget(struct builder *builder, struct section_list *list)
{
	double budget = board_daemon(builder->board)->current_budget, least = 0;

	if (budget == 0)
		return;

	struct origin origin = section_key_origin(list->items, "current-budget");

	for (size_t i = 0; i < builder->board->chip_count; i++) {
		struct board_chip *chip = &builder->board->chips[i];

		if (chip->model && chip->model->default_resistor > 0) {
			chip->settings.board_budget = budget;
			least += first_steps(chip);
		} else if (chip->model) {
			report_note(builder->report, origin,
			            "current-budget leaves out chip '%s', whose current is unknown",
			            chip->name);
		}
	}
	if (budget < least)
		report_error(
			builder->report, origin,
			"current-budget: %s cannot light every LED of the board; give %s or more, or lower max-current",
			value_format(budget, UNIT_CURRENT).text,
			value_format(ceil(least * 1.01 / 10) * 10, UNIT_CURRENT).text);
}

const struct section_type daemon_section = {
	.word = "daemon",
	.data_size = sizeof(struct daemon_settings),
	.keys = keys,
	.build = single_section_build,
	.link = link_budget,
	.print = single_section_print,
};
