#include "lib/engine/offload/compile.h"

#include <errno.h>

#include "lib/engine/offload/describe.h"

static size_t picture_count(const struct compiled *compiled)
{
	return MAX(compiled->facts.stored_pictures, 1);
}

static void make_room_for_pictures(struct compiled *compiled, size_t led_count)
{
	compiled->led_count = led_count;
	compiled->leds = NEW(bool, led_count);
	compiled->pictures = NEW(struct color, picture_count(compiled) * led_count);
}

void compiled_clear(struct compiled *compiled)
{
	free(compiled->program);
	free(compiled->leds);
	free(compiled->pictures);
	*compiled = (struct compiled){ 0 };
}

void compiled_merge(struct compiled *sum, const struct compiled *more,
                    const struct chip_offload *offload)
{
	if (!sum->program) {
		sum->program = xcalloc(1, offload->program_size);
		sum->facts = more->facts;
		make_room_for_pictures(sum, more->led_count);
	}
	offload->merge(sum->program, more->program);
	sum->facts.loop_time = MAX(sum->facts.loop_time, more->facts.loop_time);
	for (size_t i = 0; i < picture_count(sum) * sum->led_count; i++) {
		size_t led = i % sum->led_count;

		sum->leds[led] |= more->leds[led];
		if (more->leds[led])
			sum->pictures[i] = more->pictures[i];
	}
}

void offload_list_chips(const struct board *board, const struct playback *playback,
                        struct chip_list *chips)
{
	bool seen[CONFIG_MAX_CHIPS] = { false };

	chips->count = 0;
	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t chip = board->leds[playback->leds.items[i]].chip;

		if (playback->visible.leds[i] && !seen[chip]) {
			chips->items[chips->count++] = chip;
			seen[chip] = true;
		}
	}
}

bool offload_is_wanted(const struct playback *playback)
{
	const struct effect *effect = &playback->config.effect;

	return !playback->progress.finished &&
	       (playback->progress.animated || effect_follows_sound(effect) ||
	        effect_line_in_steps(effect) > 0);
}

static void draw_pictures(const struct board_chip *chip, const struct playback *playback,
                          const struct description *description, struct compiled *compiled)
{
	CLEANUP(free) struct color *pixels = NEW(struct color, playback->leds.count);

	make_room_for_pictures(compiled, chip->led_count);
	for (size_t picture = 0; picture < picture_count(compiled); picture++) {
		description_draw(description, playback, compiled->facts.steps[picture], pixels);
		for (size_t i = 0; i < playback->leds.count; i++) {
			size_t led = playback->leds.items[i] - chip->first_led;

			if (led >= chip->led_count || !playback->visible.leds[i])
				continue;
			compiled->leds[led] = true;
			compiled->pictures[picture * chip->led_count + led] = pixels[i];
		}
	}
}

int offload_compile(const struct board *board, const struct playback *playback, size_t chip,
                    usec_t origin, struct compiled *compiled, struct problem *problem)
{
	CLEAR_WITH(description_clear) struct description description = { 0 };
	const struct chip_model *model = board->chips[chip].model;
	const struct effect *effect = &playback->config.effect;

	if (effect->offload == OFFLOAD_NEVER)
		return problem_set(problem, -EOPNOTSUPP, "it has offload = never");
	if (effect_follows_sound(effect))
		return problem_set(problem, -EOPNOTSUPP,
		                   effect->in_beats ? "it counts in beats"
		                                    : "it follows the sound");
	if (playback->config.layer.opacity < 1 || effect_has_clear(effect))
		return problem_set(problem, -EOPNOTSUPP, "it is mixed with what is below");
	if (!model->offload)
		return problem_set(problem, -EOPNOTSUPP, "the %s has no engine of its own",
		                   model->name);

	int r = describe(board, playback, chip, origin, &description, problem);

	if (r < 0)
		return r;
	compiled->program = xcalloc(1, model->offload->program_size);
	compiled->lag = description.lag;
	r = model->offload->compile(model, &description.animation, compiled->program,
	                            &compiled->facts, problem);
	if (r >= 0)
		draw_pictures(&board->chips[chip], playback, &description, compiled);
	return r;
}

static size_t clock_source(const struct board *board, size_t chip)
{
	return board->chips[chip].cascade_from == NO_CHIP ? chip : board->chips[chip].cascade_from;
}

int offload_check_alone(const struct board *board, const struct playback *playback,
                        struct problem *problem)
{
	/* When line-in advances the steps, the chips' clocks do not matter. */
	bool timed = effect_line_in_steps(&playback->config.effect) == 0;
	struct chip_list chips;
	int r = 0;

	offload_list_chips(board, playback, &chips);
	for (size_t i = 1; i < chips.count && timed; i++)
		if (clock_source(board, chips.items[i]) != clock_source(board, chips.items[0]))
			return problem_set(
				problem, -EOPNOTSUPP,
				"it lies on chips '%s' and '%s', whose clocks would drift apart; only a cascaded pair keeps time",
				board->chips[chips.items[0]].name,
				board->chips[chips.items[i]].name);
	for (size_t i = 0; i < chips.count && r >= 0; i++) {
		CLEAR_WITH(compiled_clear) struct compiled compiled = { 0 };

		r = offload_compile(board, playback, chips.items[i], 0, &compiled, problem);
	}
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
	if (effect_line_in_steps(effect) > 0 && !(chip->model->features & CHIP_HAS_FRAMES))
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

static int check_stays(const struct board *board, const struct playback *playback,
                       struct problem *problem)
{
	unsigned stays = playback->config.layer.stays;

	if (!(stays & (STAYS_SLEEP | STAYS_EXIT)) || !offload_is_wanted(playback) ||
	    offload_check_alone(board, playback, problem) >= 0)
		return 0;
	return problem_set(problem, -EOPNOTSUPP,
	                   "stays = %s needs an effect that is still or that the chip runs, but %s",
	                   stays & STAYS_SLEEP ? "sleep" : "exit", problem->text);
}

int offload_check_demands(const struct board *board, const struct playback *playback,
                          struct problem *problem)
{
	const struct effect *effect = &playback->config.effect;
	int r = check_stays(board, playback, problem);

	for (size_t i = 0; i < playback->chip_count && r >= 0 && effect_uses_line_in(effect); i++)
		r = check_line_in(board, playback, playback->chips[i], problem);
	if (r < 0 || !offload_is_wanted(playback) ||
	    (effect->offload != OFFLOAD_REQUIRE && effect_line_in_steps(effect) == 0))
		return r;
	r = offload_check_alone(board, playback, problem);
	return r < 0 ? problem_set(problem, r, "the chip cannot run this effect: %s", problem->text)
	             : 0;
}
