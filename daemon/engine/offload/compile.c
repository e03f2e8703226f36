/* The rules that hold for every chip's engine. */
#include "daemon/engine/offload/compile.h"

#include <errno.h>

bool offload_is_wanted(const struct playback *playback)
{
	const struct effect *effect = &playback->config.effect;

	return !playback->finished && (playback->animated || effect_follows_sound(effect) ||
	                           effect->advance == ADVANCE_LINE_IN);
}

void program_set_picture(struct program *program, size_t frame, const struct board *board,
                         const struct playback *playback, size_t chip, const struct color *pixels)
{
	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct led *led = &board->leds[playback->leds.items[i]];

		if (led->chip != chip || !playback->exposed_leds[i])
			continue;
		program->pictures[frame][playback->leds.items[i] - board->chips[chip].first_led] =
			pixels[i];
		program->channels |= led_channel_mask(led);
	}
}

int fit_chip(const struct board *board, const struct playback *playback, size_t chip, usec_t origin,
             struct program *program, struct problem *problem)
{
	const struct chip_model *model = board->chips[chip].model;
	const struct effect *effect = &playback->config.effect;

	*program = (struct program){ .rate = 1 };
	if (effect->offload == OFFLOAD_NEVER)
		return problem_set(problem, -EOPNOTSUPP, "it has offload = never");
	if (effect_follows_sound(effect))
		return problem_set(problem, -EOPNOTSUPP, "it follows the sound");
	if (playback->config.layer.opacity < 1)
		return problem_set(problem, -EOPNOTSUPP, "it is mixed with what is below");
	if (model->features & CHIP_HAS_BREATHING)
		return fit_breath(board, playback, chip, program, problem);
	if (model->features & CHIP_HAS_FRAMES)
		return fit_frames(board, playback, chip, origin, program, problem);
	return problem_set(problem, -EOPNOTSUPP, "the %s has no engine of its own", model->name);
}

size_t fit_list_chips(const struct board *board, const struct playback *playback,
                      size_t chips[CONFIG_MAX_CHIPS])
{
	bool seen[CONFIG_MAX_CHIPS] = { false };
	size_t count = 0;

	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t chip = board->leds[playback->leds.items[i]].chip;

		if (playback->exposed_leds[i] && !seen[chip]) {
			chips[count++] = chip;
			seen[chip] = true;
		}
	}
	return count;
}

static size_t clock_of(const struct board *board, size_t chip)
{
	return board->chips[chip].cascade_from == NO_CHIP ? chip : board->chips[chip].cascade_from;
}

int offload_check_alone(const struct board *board, const struct playback *playback, struct problem *problem)
{
	size_t chips[CONFIG_MAX_CHIPS];
	size_t count = fit_list_chips(board, playback, chips);
	struct program program;
	int r = 0;

	/* Line-in frames follow the sound, not a clock. */
	for (size_t i = 1; i < count && playback->config.effect.advance != ADVANCE_LINE_IN; i++)
		if (clock_of(board, chips[i]) != clock_of(board, chips[0]))
			return problem_set(
				problem, -EOPNOTSUPP,
				"it lies on chips '%s' and '%s', whose clocks would drift apart; only a cascaded pair keeps time",
				board->chips[chips[0]].name, board->chips[chips[i]].name);
	for (size_t i = 0; i < count && r >= 0; i++)
		r = fit_chip(board, playback, chips[i], 0, &program, problem);
	return r;
}

static int check_line_in(const struct board *board, const struct playback *playback, size_t index,
                         struct problem *problem)
{
	const struct board_chip *chip = &board->chips[index];
	const struct effect *effect = &playback->config.effect;
	size_t covered = 0;

	for (size_t i = 0; i < playback->leds.count; i++)
		covered += board->leds[playback->leds.items[i]].chip == index;
	if (!(chip->model->features & CHIP_HAS_LINE_IN))
		return problem_set(problem, -EOPNOTSUPP,
		                   "chip '%s' (%s) has no line-in; modulate = level would do",
		                   chip->name, chip->model->name);
	if (effect->advance == ADVANCE_LINE_IN && !(chip->model->features & CHIP_HAS_FRAMES))
		return problem_set(
			problem, -EOPNOTSUPP,
			"chip '%s' (%s) has no frame memory for advance = line-in; advance = beat would do",
			chip->name, chip->model->name);
	if (covered < chip->led_count)
		return problem_set(
			problem, -EOPNOTSUPP,
			"line-in acts on the whole chip, but the target has only %zu of the %zu LEDs of '%s'; name the chip",
			covered, chip->led_count, chip->name);
	return 0;
}

int fit_check_demands(const struct board *board, const struct playback *playback, struct problem *problem)
{
	const struct effect *effect = &playback->config.effect;
	int r = 0;

	for (size_t i = 0; i < playback->chip_count && r >= 0 && effect_uses_line_in(effect); i++)
		r = check_line_in(board, playback, playback->chips[i], problem);
	if (r < 0 || !offload_is_wanted(playback) ||
	    (effect->offload != OFFLOAD_REQUIRE && effect->advance != ADVANCE_LINE_IN))
		return r;
	r = offload_check_alone(board, playback, problem);
	return r < 0 ? problem_set(problem, r, "the chip cannot run this effect: %s", problem->text)
	             : 0;
}
