#include "lib/engine/offload/conflicts.h"

#include <errno.h>
#include <string.h>

#include "lib/engine/offload/compile.h"

void surroundings_update(struct surroundings *surroundings, const struct playback_list *visible,
                         usec_t now)
{
	memset(surroundings->moving, 0, surroundings->board->led_count * sizeof(bool));
	for (size_t i = 0; i < visible->count; i++) {
		const struct playback *playback = visible->items[i];
		size_t count = playback_moves(playback, now) ? playback->leds.count : 0;

		for (size_t led = 0; led < count; led++)
			surroundings->moving[playback->leds.items[led]] |=
				playback->visible.leds[led];
	}
}

/* Checks one of the board's LEDs that the program does not drive. `taken` is by group. */
static int check_led(const struct surroundings *surroundings, size_t index,
                     const struct program_facts *facts, const bool *taken, struct problem *problem)
{
	const struct led *led = &surroundings->board->leds[index];
	float gamma = (float)surroundings->board->chips[led->chip].gamma, parts[LED_MAX_CHANNELS];
	bool in_group = false, lit_in_group = false;

	led_colors_split(&led->colors, surroundings->picture[index], gamma, parts);
	for (unsigned part = 0; part < led->colors.count; part++) {
		bool is_taken = taken[(led->channels[part] - 1) / facts->group_size];

		in_group |= is_taken;
		lit_in_group |= is_taken && parts[part] > 0;
	}
	if (in_group && surroundings->moving[index])
		return problem_set(problem, -EOPNOTSUPP, "LED '%s' moves too, on the same %s",
		                   led->name, facts->group_name);
	if (lit_in_group && facts->rule == OTHERS_MUST_BE_DARK)
		return problem_set(problem, -EOPNOTSUPP,
		                   "LED '%s' is lit on the same %s, and would breathe too",
		                   led->name, facts->group_name);
	if (in_group && facts->rule == OTHERS_MUST_BE_ABSENT)
		return problem_set(
			problem, -EOPNOTSUPP,
			"line-in acts on the whole %s, and LED '%s' shows something else",
			facts->group_name, led->name);
	return 0;
}

static int check_chip(const struct surroundings *surroundings, const struct board_chip *chip,
                      const struct compiled *compiled, struct problem *problem)
{
	const struct led *leds = surroundings->board->leds + chip->first_led;
	CLEANUP(free) bool *taken = NEW(bool, chip->settings.channels);
	int r = 0;

	for (size_t i = 0; i < chip->led_count; i++)
		for (unsigned part = 0; part < leds[i].colors.count && compiled->leds[i]; part++)
			taken[(leds[i].channels[part] - 1) / compiled->facts.group_size] = true;
	for (size_t i = 0; i < chip->led_count && r >= 0; i++)
		if (!compiled->leds[i])
			r = check_led(surroundings, chip->first_led + i, &compiled->facts, taken,
			              problem);
	return r;
}

int conflicts_check(const struct surroundings *surroundings, const struct playback *playback,
                    struct problem *problem)
{
	const struct board *board = surroundings->board;
	struct chip_list chips;
	int r = 0;

	offload_list_chips(board, playback, &chips);
	for (size_t i = 0; i < chips.count && r >= 0; i++) {
		CLEAR_WITH(compiled_clear) struct compiled compiled = { 0 };

		r = offload_compile(board, playback, chips.items[i], 0, &compiled, problem);
		if (r >= 0)
			r = check_chip(surroundings, &board->chips[chips.items[i]], &compiled,
			               problem);
	}
	return r;
}
