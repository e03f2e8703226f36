/* A chip's engine acts on a whole group, or a whole chip. Here a show is held against the rest of
 * it. */
#include <errno.h>

#include "daemon/engine/internal.h"

static void add_mover(struct engine *engine, const struct playback *playback)
{
	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct led *led = &engine->board->leds[playback->leds.items[i]];
		struct chip_state *output = &engine->outputs[led->chip];

		if (playback->exposed_leds[i] && output->program)
			output->moving |= led_channel_mask(led);
	}
}

void neighbours_survey(struct engine *engine, usec_t now)
{
	for (size_t chip = 0; chip < engine->board->chip_count; chip++)
		engine->outputs[chip].moving = 0;
	for (size_t i = 0; i < engine->stack_count; i++)
		if (playback_moves(engine->stack[i], now))
			add_mover(engine, engine->stack[i]);
}

static uint32_t lit_channels(const struct led *led, struct color pixel)
{
	float parts[] = { led_shows(led, pixel).r, pixel.g, pixel.b };
	uint32_t mask = 0;

	for (unsigned part = 0; part < MIN(led->channel_count, ARRAY_SIZE(parts)); part++)
		if (parts[part] > 0)
			mask |= 1U << (led->channels[part] - 1);
	return mask;
}

static int check_chip(const struct engine *engine, size_t chip, const struct program *program,
                      struct problem *problem)
{
	const struct board_chip *hardware = &engine->board->chips[chip];
	uint32_t shared = program->frames != CHIP_FRAMES_OFF ? UINT32_MAX : 0;

	for (size_t group = 0; group < CHIP_MAX_GROUPS; group++)
		if (program->breaths[group].mode != CHIP_BREATH_OFF)
			shared |= ((1U << CHIP_GROUP_SIZE) - 1) << group * CHIP_GROUP_SIZE;
	shared &= ~program->channels;

	for (size_t i = hardware->first_led; i < hardware->first_led + hardware->led_count; i++) {
		const struct led *led = &engine->board->leds[i];

		if (led_channel_mask(led) & shared & engine->outputs[chip].moving)
			return problem_set(problem, -EOPNOTSUPP,
			                   "LED '%s' moves too, on the same %s", led->name,
			                   program->frames != CHIP_FRAMES_OFF
			                           ? "chip"
			                           : "group of three channels");
		if (program->frames == CHIP_FRAMES_OFF &&
		    (lit_channels(led, engine->picture[i]) & shared))
			return problem_set(
				problem, -EOPNOTSUPP,
				"LED '%s' is lit on the same group of three channels, and would breathe too",
				led->name);
		if (program->frames == CHIP_FRAMES_LINE_IN && (led_channel_mask(led) & shared))
			return problem_set(
				problem, -EOPNOTSUPP,
				"line-in acts on the whole chip, and LED '%s' shows something else",
				led->name);
	}
	return 0;
}

int neighbours_check(const struct engine *engine, const struct playback *playback, struct problem *problem)
{
	size_t chips[CONFIG_MAX_CHIPS];
	size_t count = fit_list_chips(engine->board, playback, chips);
	struct program program;
	int r = 0;

	for (size_t i = 0; i < count && r >= 0; i++) {
		r = fit_chip(engine->board, playback, chips[i], 0, &program, problem);
		if (r >= 0)
			r = check_chip(engine, chips[i], &program, problem);
	}
	return r;
}

int neighbours_check_required(const struct engine *engine, const struct playback *playback,
                              struct problem *problem)
{
	if (playback->config.effect.offload != OFFLOAD_REQUIRE || !offload_is_wanted(playback) ||
	    neighbours_check(engine, playback, problem) >= 0)
		return 0;
	return problem_set(problem, -EOPNOTSUPP, "the chip cannot run this effect: %s",
	                   problem->text);
}
