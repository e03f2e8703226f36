#include "lib/engine/render/phase.h"

#include <math.h>

/* The most places in a turn that a search tries, and the most LEDs in all their pictures. */
#define MAX_PLACES 256
#define MAX_SEARCHED_LEDS 65536
/* A difference between two colours that rounding alone can make. */
#define UNSEEN (0.5F / 255)

static float difference(struct color a, struct color b)
{
	return fabsf(a.r - b.r) + fabsf(a.g - b.g) + fabsf(a.b - b.b) + fabsf(a.clear - b.clear);
}

static void render_at(struct playback *playback, usec_t time)
{
	(void)effect_render(&playback->config.effect, &playback->layout,
	                    &(struct moment){ .time = time }, playback->pixels);
}

/* Tries evenly spaced times in the turn from `from` on. A `wanted` of NULL is white. */
static usec_t find_nearest(struct playback *playback, const struct color *wanted, usec_t from,
                           size_t places)
{
	usec_t cycle = effect_cycle(&playback->config.effect), best = from;
	float least = INFINITY;

	places = MIN(MIN(places, MAX_PLACES), MAX_SEARCHED_LEDS / MAX(playback->leds.count, 1));
	for (size_t place = 0; place < places && cycle != USEC_NEVER; place++) {
		usec_t time = from + cycle * (usec_t)place / (usec_t)places;
		float sum = 0;

		render_at(playback, time);
		for (size_t i = 0; i < playback->leds.count; i++) {
			float error = difference(playback->pixels[i],
			                         wanted ? wanted[i] : color_rgb(1, 1, 1));

			sum += error * error;
		}
		if (sum < least) {
			least = sum;
			best = time;
		}
	}
	return best;
}

void phase_take_over(struct playback *playback, const struct playback *previous, usec_t now)
{
	const struct effect *effect = &playback->config.effect, *before = &previous->config.effect;
	/* An endless effect that is given a `repeat` counts from the turn that it is in. */
	bool starts_counting = effect->repeat > 0 && before->repeat == 0;
	usec_t time = playback_time(previous, now);

	playback_start(playback, now, previous->music);
	if (effect->sync && (effect->repeat == 0 || starts_counting))
		return;
	if (starts_counting)
		time %= effect_cycle(before);
	else
		playback_count_on(playback, previous);
	time = effect_match_time(effect, before, time);
	if (effect->direction != before->direction && effect->repeat == 0 &&
	    playback->leds.count == previous->leds.count) {
		CLEANUP(free) struct color *shown = NEW(struct color, previous->leds.count);

		playback_peek(previous, now, shown);
		time = find_nearest(playback, shown, time, playback->layout.along.steps);
	}
	playback->start = beat_clock_time(&playback->beat_clock, 0, now) - time;
}

/* Whether a time means the same place in both effects. */
static bool keeps_time(const struct playback *playback, const struct playback *previous, usec_t now)
{
	const struct effect *effect = &playback->config.effect, *before = &previous->config.effect;
	usec_t time = playback_time(previous, now);

	return effect->direction == before->direction && effect->sync == before->sync &&
	       effect->repeat == before->repeat && effect_cycle(effect) == effect_cycle(before) &&
	       llabs(effect_match_time(effect, before, time) - time) <= 1;
}

static void fade_if_different(struct playback *playback, const struct playback *previous,
                              usec_t now)
{
	size_t count = playback->leds.count;
	CLEANUP(free) struct color *was = NEW(struct color, count);
	CLEANUP(free) struct color *is = NEW(struct color, count);
	struct playback unfaded = *previous;
	bool differs = false;

	/* A fade that is under way goes on, so only the two effects themselves are compared. */
	unfaded.fade_from = NULL;
	playback_peek(&unfaded, now, was);
	unfaded = *playback;
	unfaded.fade_from = NULL;
	playback_peek(&unfaded, now, is);
	for (size_t i = 0; i < count; i++)
		differs |= difference(was[i], is[i]) > UNSEEN;
	if (!differs)
		return;
	playback_peek(previous, now, was);
	free(playback->fade_from);
	playback->fade_from = TAKE(was);
	playback->fade = (struct ramp){ 0, 1, now, now + playback->config.layer.fade };
}

void phase_carry_on(struct playback *playback, const struct playback *previous, usec_t now)
{
	const struct effect *before = &previous->config.effect;

	playback_continue(playback, previous);
	playback->config.effect.input_level = before->input_level;
	if (!keeps_time(playback, previous, now)) {
		playback->chip_clock.runs = false;
		playback->offload = (struct offload_status){ .motion = previous->offload.motion };
		phase_take_over(playback, previous, now);
		playback->moment.is_over = previous->moment.is_over &&
		                           playback->config.effect.repeat == before->repeat;
	}
	if (playback->config.layer.fade > 0 && playback->leds.count == previous->leds.count)
		fade_if_different(playback, previous, now);
}

void phase_render_lasting(struct playback *playback)
{
	const struct effect *effect = &playback->config.effect;
	usec_t lead_in = effect_lead_in(effect, &playback->layout);
	struct breath breath;

	(void)effect_as_breath(effect, &breath);
	if (effect->repeat > 0)
		render_at(playback, effect_length(effect, &playback->layout));
	else
		render_at(playback,
		          find_nearest(playback, NULL, lead_in + breath.rise, MAX_PLACES));
}
