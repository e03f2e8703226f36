#include "lib/engine/offload/describe.h"

#include <errno.h>

/* Rounding can put the LEDs of one step a microsecond apart, so sample a little after its edge. */
#define SETTLE 50

static int describe_delays(const struct board *board, const struct playback *playback, size_t chip,
                           const struct breath *breath, usec_t *delays, struct problem *problem)
{
	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct led *led = &board->leds[playback->leds.items[i]];

		if (led->chip != chip)
			continue;
		if (led_colors_find(&led->colors, ROLE_WHITE) >= 0 && breath->channel_stagger > 0)
			return problem_set(
				problem, -EOPNOTSUPP,
				"channel-stagger gives the %s LED '%s' three breaths at once",
				led_colors_are_mono(&led->colors) ? "mono" : "white channel of",
				led->name);
		for (unsigned part = 0; part < led->colors.count; part++)
			delays[led->channels[part] - 1] =
				breath_delay(breath, i, led->colors.roles[part]);
	}
	return 0;
}

static int describe_breath(const struct board *board, const struct playback *playback, size_t chip,
                           struct description *description, struct problem *problem)
{
	const struct effect *effect = &playback->config.effect;
	struct breath breath;

	if (!effect_as_breath(effect, &breath))
		return problem_set(problem, -EOPNOTSUPP, "the %s runs only effects of type breathe",
		                   board->chips[chip].model->name);
	if (effect->repeat > 1)
		return problem_set(problem, -EOPNOTSUPP,
		                   "the chip breathes once or for ever, and cannot count to %u",
		                   effect->repeat);

	enum breath_mode mode = breath.hold == USEC_NEVER ? BREATH_HOLD
	                        : effect->repeat == 1     ? BREATH_ONCE
	                                                  : BREATH_LOOP;

	description->delays = NEW(usec_t, board->chips[chip].settings.channels);
	description->lag = MAX(breath.delay - breath.rest, 0);
	description->animation.breath = (struct animation_breath){
		.mode = mode,
		.rise = breath.rise,
		.hold = breath.hold,
		.fall = breath.fall,
		.rest = breath.rest,
		.delays = description->delays,
		.staggered = breath.stagger > 0 || breath.channel_stagger > 0,
		.changes_color = breath.colors->count > 1 && mode == BREATH_LOOP,
	};
	return describe_delays(board, playback, chip, &breath, description->delays, problem);
}

/* Renders the effect at its own `time`, and returns the time of its next change. */
static usec_t sample(const struct playback *playback, usec_t time, struct color *pixels)
{
	return effect_render(&playback->config.effect, &playback->layout,
	                     &(struct moment){ .time = time }, pixels);
}

usec_t next_step_edge(const struct playback *playback, usec_t from)
{
	CLEANUP(free) struct color *pixels = NEW(struct color, playback->leds.count);
	usec_t loop = effect_loop(&playback->config.effect);

	if (loop == USEC_NEVER)
		return from;
	from = MAX(from, effect_lead_in(&playback->config.effect, &playback->layout));

	usec_t edge = sample(playback, from + loop - 1, pixels) - loop;

	return CLAMP(edge, from, from + loop);
}

/* Finds the steps by running the effect, so any type will do that loops and moves in steps. */
static int describe_steps(const struct chip_offload *offload, const struct playback *playback,
                          usec_t origin, struct description *description, struct problem *problem)
{
	const struct effect *effect = &playback->config.effect;
	struct animation_steps *steps = &description->animation.steps;

	steps->count = effect_line_in_steps(effect);
	steps->by_line_in = steps->count > 0;
	steps->loop = effect_loop(effect);
	if (steps->by_line_in)
		return 0;
	if (steps->loop == USEC_NEVER)
		return problem_set(problem, -EOPNOTSUPP,
		                   "%s holds a loop, and this effect is not one", offload->name);
	if (effect->repeat > 0)
		return problem_set(problem, -EOPNOTSUPP,
		                   "%s loops for ever, and cannot count repeats", offload->name);

	CLEANUP(free) struct color *pixels = NEW(struct color, playback->leds.count);
	usec_t start = next_step_edge(playback, origin), end = start + steps->loop;

	while (start + SETTLE < end) {
		usec_t next = sample(playback, start + SETTLE, pixels);
		size_t step = steps->count++;

		if (next <= start + SETTLE)
			return problem_set(problem, -EOPNOTSUPP,
			                   "%s holds steps, and this effect moves smoothly",
			                   offload->name);
		if (step == OFFLOAD_MAX_PICTURES)
			break;
		description->step_starts[step] = start;
		steps->lengths[step] = MIN(next, end) - start;
		start = MIN(next, end);
	}
	return 0;
}

int describe(const struct board *board, const struct playback *playback, size_t index,
             usec_t origin, struct description *description, struct problem *problem)
{
	const struct board_chip *chip = &board->chips[index];

	description->channels = NEW(bool, chip->settings.channels);
	description->animation = (struct animation){
		.channels = description->channels,
		.chip_name = chip->name,
		.settings = &chip->settings,
		.has_mark_line = gpio_spec_is_set(&chip->mark_gpio),
		.mark_channel = chip->mark_channel,
	};
	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct led *led = &board->leds[playback->leds.items[i]];

		for (unsigned part = 0; part < led->colors.count && led->chip == index; part++)
			description->channels[led->channels[part] - 1] = playback->visible.leds[i];
	}
	if (chip->model->offload->takes == ANIMATION_BREATH)
		return describe_breath(board, playback, index, description, problem);
	return describe_steps(chip->model->offload, playback, origin, description, problem);
}

void description_clear(struct description *description)
{
	free(description->channels);
	free(description->delays);
}

static void draw_peak(const struct playback *playback, struct color *pixels)
{
	const struct effect *effect = &playback->config.effect;
	struct breath breath;

	(void)effect_as_breath(effect, &breath);

	size_t turn = playback->offload.breaths % breath.colors->count;

	for (size_t i = 0; i < playback->leds.count; i++)
		pixels[i] =
			color_scale(breath.colors->stops[turn].color, effect_brightness(effect));
}

void description_draw(const struct description *description, const struct playback *playback,
                      size_t step, struct color *pixels)
{
	if (description->animation.breath.mode != BREATH_OFF)
		draw_peak(playback, pixels);
	else if (description->animation.steps.by_line_in)
		(void)effect_render(&playback->config.effect, &playback->layout,
		                    &(struct moment){ .line_in_step = step }, pixels);
	else
		(void)sample(playback, description->step_starts[step] + SETTLE, pixels);
}
