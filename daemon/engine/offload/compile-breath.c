/* A breathe as T0 to T4 of the IS31FL3196A and SN3199. */
#include <errno.h>
#include <string.h>

#include "daemon/engine/offload/compile.h"

static enum chip_breath_mode mode_of(const struct effect *effect)
{
	return effect->hold == USEC_NEVER ? CHIP_BREATH_HOLD
	       : effect->repeat == 1      ? CHIP_BREATH_ONCE
	                                  : CHIP_BREATH_LOOP;
}

/* The effect's own times for each group that has an exposed LED, without those its mode lacks. */
static int ask(const struct board *board, const struct playback *playback, size_t chip,
               struct program *program, struct problem *problem)
{
	const struct effect *effect = &playback->config.effect;
	enum chip_breath_mode mode = mode_of(effect);

	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct led *led = &board->leds[playback->leds.items[i]];

		if (led->chip != chip)
			continue;
		if (led->channel_count == 1 && effect->channel_stagger > 0)
			return problem_set(
				problem, -EOPNOTSUPP,
				"channel-stagger gives the mono LED '%s' three breaths at once",
				led->name);
		for (unsigned part = 0; part < led->channel_count; part++) {
			unsigned channel = led->channels[part] - 1;
			struct chip_breath *breath = &program->breaths[channel / CHIP_GROUP_SIZE];

			breath->delay[channel % CHIP_GROUP_SIZE] = breathe_delay(effect, i, part);
			if (playback->exposed_leds[i])
				breath->mode = mode;
		}
	}
	for (struct chip_breath *breath = program->breaths;
	     breath < program->breaths + CHIP_MAX_GROUPS; breath++) {
		if (breath->mode == CHIP_BREATH_OFF) {
			memset(breath, 0, sizeof(*breath));
			continue;
		}
		breath->rise = effect->rise;
		breath->hold = mode == CHIP_BREATH_HOLD ? 0 : effect->hold;
		breath->fall = mode == CHIP_BREATH_HOLD ? effect->rise : effect->fall;
		for (unsigned i = 0; i < CHIP_GROUP_SIZE; i++)
			breath->rest[i] = mode == CHIP_BREATH_LOOP ? effect->rest : 0;
	}
	return 0;
}

static void compare(struct problem *misses, const char *key, usec_t wanted, usec_t nearest)
{
	if (!fit_is_near(wanted, nearest))
		text_append(misses->text, sizeof(misses->text), "%s%s = %s (not %s)",
		            misses->text[0] ? ", " : "", key,
		            value_format((double)nearest, UNIT_TIME).text,
		            value_format((double)wanted, UNIT_TIME).text);
}

static int round_to_chip(const struct board_chip *chip, const struct effect *effect,
                         struct chip_breath *breath, struct problem *problem)
{
	struct chip_breath wanted = *breath;
	struct problem misses = { "" };
	bool staggered = effect->stagger > 0 || effect->channel_stagger > 0;

	chip->model->driver->nearest_breath(breath);
	/* The chip ties the fall to the rise. If it has the rise, the fall is what has to change.
	 */
	if (!fit_is_near(wanted.rise, breath->rise)) {
		*breath = wanted;
		breath->fall = CLAMP(wanted.fall, wanted.rise, 2 * wanted.rise);
		chip->model->driver->nearest_breath(breath);
	}
	for (unsigned i = 0; i < CHIP_GROUP_SIZE && !misses.text[0]; i++)
		compare(&misses, staggered ? "delay and stagger together" : "delay",
		        wanted.delay[i], breath->delay[i]);
	compare(&misses, "rise", wanted.rise, breath->rise);
	if (breath->mode != CHIP_BREATH_HOLD) {
		compare(&misses, "hold", wanted.hold, breath->hold);
		compare(&misses, "fall", wanted.fall, breath->fall);
	}
	if (breath->mode == CHIP_BREATH_LOOP)
		compare(&misses, "rest", wanted.rest[0], breath->rest[0]);
	if (misses.text[0])
		return problem_set(problem, -EOPNOTSUPP, "the nearest times that the %s has are %s",
		                   chip->model->name, misses.text);
	return 0;
}

/* The colour changes on V_BM's edge, so every LED must be dark then. */
static int use_mark(const struct board_chip *chip, const struct effect *effect,
                    struct program *program, struct problem *problem)
{
	if (!gpio_spec_is_set(&chip->mark_gpio))
		return problem_set(problem, -EOPNOTSUPP,
		                   "a breath of several colours needs mark-gpio on chip '%s'",
		                   chip->name);
	if (effect->stagger > 0 || effect->channel_stagger > 0)
		return problem_set(problem, -EOPNOTSUPP,
		                   "a staggered breath is never all dark, to change its colour");
	program->mark_channel =
		chip->mark_channel ?: (unsigned)__builtin_ffs((int)program->channels);
	if (program->mark_channel > 0 && !(program->channels >> (program->mark_channel - 1) & 1))
		return problem_set(problem, -EOPNOTSUPP, "mark-channel %u is not in the target",
		                   program->mark_channel);
	return 0;
}

static void set_pace(const struct effect *effect, const struct chip_breath *breath,
                     struct program *program)
{
	usec_t ours = effect->rise, chips = breath->rise;

	if (breath->mode != CHIP_BREATH_HOLD) {
		ours += effect->hold + effect->fall;
		chips += breath->hold + breath->fall;
	}
	if (breath->mode == CHIP_BREATH_LOOP) {
		ours += effect->rest;
		chips += breath->rest[0];
		program->loop_time = chips;
		program->loop_lag = MAX(effect->delay - effect->rest, 0);
	}
	program->rate = chips > 0 ? (double)ours / (double)chips : 1;
}

int fit_breath(const struct board *board, const struct playback *playback, size_t chip,
               struct program *program, struct problem *problem)
{
	const struct board_chip *hardware = &board->chips[chip];
	const struct effect *effect = &playback->config.effect;

	if (effect->type != &effect_breathe)
		return problem_set(problem, -EOPNOTSUPP, "the %s runs only effects of type breathe",
		                   hardware->model->name);
	if (effect->repeat > 1)
		return problem_set(problem, -EOPNOTSUPP,
		                   "the chip breathes once or for ever, and cannot count to %u",
		                   effect->repeat);

	int r = ask(board, playback, chip, program, problem);

	for (size_t group = 0; group < CHIP_MAX_GROUPS && r >= 0; group++) {
		if (program->breaths[group].mode != CHIP_BREATH_OFF) {
			r = round_to_chip(hardware, effect, &program->breaths[group], problem);
			set_pace(effect, &program->breaths[group], program);
		}
	}
	if (r < 0)
		return r;

	CLEANUP(free) struct color *peaks = NEW(struct color, playback->leds.count);
	struct color peak = effect->colors.stops[playback->handover.marks % effect->colors.count].color;

	for (size_t i = 0; i < playback->leds.count; i++)
		peaks[i] = color_scale(peak, (float)effect->brightness);
	program_set_picture(program, 0, board, playback, chip, peaks);
	if (effect->colors.count > 1 && mode_of(effect) == CHIP_BREATH_LOOP)
		return use_mark(hardware, effect, program, problem);
	return 0;
}
