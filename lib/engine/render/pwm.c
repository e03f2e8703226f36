#include "lib/engine/render/pwm.h"

#include <math.h>
#include <string.h>

/* Less than this is rounding left over from mixing, and counts as black. */
#define FAINTEST_CODE 1e-6F

void pwm_init(struct pwm_pipeline *pipeline, const struct board *board, size_t index)
{
	const struct board_chip *chip = &board->chips[index];
	unsigned channels = chip->settings.channels;

	*pipeline = (struct pwm_pipeline){
		.chip = chip,
		.allowance = INFINITY,
		.leds = board->leds + chip->first_led,
		.held = NEW(float, chip->led_count),
		.wanted = NEW(float, channels),
		.must_light = NEW(bool, channels),
		.ceilings = NEW(float, channels),
		.new_ceilings = NEW(float, channels),
		.current = xcalloc(1, chip_current_size(chip->model)),
		.gains = NEW(struct channel_gain, channels),
	};
	fade_guard_init(&pipeline->guard, channels);
}

void pwm_clear(struct pwm_pipeline *pipeline)
{
	fade_guard_clear(&pipeline->guard);
	free(pipeline->held);
	free(pipeline->wanted);
	free(pipeline->must_light);
	free(pipeline->ceilings);
	free(pipeline->new_ceilings);
	free(pipeline->current);
	free(pipeline->gains);
}

static void want_black(struct pwm_pipeline *pipeline)
{
	unsigned channels = pipeline->chip->settings.channels;

	memset(pipeline->wanted, 0, channels * sizeof(*pipeline->wanted));
	memset(pipeline->must_light, 0, channels * sizeof(*pipeline->must_light));
}

static void want_pixels(struct pwm_pipeline *pipeline, const struct color *pixels)
{
	float gamma = (float)pipeline->chip->gamma, brightness = pipeline->brightness;

	want_black(pipeline);
	for (size_t i = 0; i < pipeline->chip->led_count && brightness > 0; i++) {
		const struct led *led = &pipeline->leds[i];
		float parts[LED_MAX_CHANNELS], peak = 0;

		led_colors_split(&led->colors, pixels[i], gamma, parts);
		for (unsigned part = 0; part < led->colors.count; part++)
			peak = MAX(peak, parts[part]);
		if (peak < FAINTEST_CODE)
			continue;
		for (unsigned part = 0; part < led->colors.count; part++) {
			unsigned channel = led->channels[part] - 1;

			pipeline->wanted[channel] = powf(parts[part] * brightness, gamma);
			/* All equally strong parts must light, or a faint white is red. */
			pipeline->must_light[channel] = parts[part] >= peak * 0.999F;
		}
	}
}

static void find_ceilings(const struct pwm_pipeline *pipeline, float *ceilings)
{
	ceilings_find(pipeline->chip, pipeline->leds, pipeline->full, pipeline->held,
	              pipeline->wanted, ceilings);
}

static void set_current(struct pwm_pipeline *pipeline)
{
	ceilings_to_current(pipeline->chip, pipeline->full, pipeline->ceilings, pipeline->current,
	                    pipeline->gains);
}

/* Asks the driver for a new current only when a ceiling changes, since that is the costly part. */
static void follow_picture(struct pwm_pipeline *pipeline)
{
	size_t size = pipeline->chip->settings.channels * sizeof(*pipeline->ceilings);

	find_ceilings(pipeline, pipeline->new_ceilings);
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst the work is repeated. */
	if (memcmp(pipeline->new_ceilings, pipeline->ceilings, size) == 0)
		return;
	memcpy(pipeline->ceilings, pipeline->new_ceilings, size);
	set_current(pipeline);
}

/* Where the budget lets only a share of the light through, every value is rounded down. */
static void quantize(const struct pwm_pipeline *pipeline, float share, uint8_t *restrict pwm)
{
	float rounding = share < 1 ? 0 : 0.5F;

	for (unsigned channel = 0; channel < pipeline->chip->settings.channels; channel++) {
		float exact = pipeline->wanted[channel] * pipeline->gains[channel].codes;
		int code = (int)MIN(exact * share + rounding, UINT8_MAX);

		pwm[channel] = (uint8_t)MAX(code, pipeline->must_light[channel]);
	}
}

static double total_current(const struct pwm_pipeline *pipeline, const uint8_t *pwm)
{
	double total = 0;

	for (unsigned channel = 0; channel < pipeline->chip->settings.channels; channel++)
		total += (double)pwm[channel] * pipeline->gains[channel].microamps;
	return total;
}

double pwm_least_load(const struct pwm_pipeline *pipeline)
{
	double total = 0;

	for (unsigned channel = 0; channel < pipeline->chip->settings.channels; channel++)
		total += pipeline->must_light[channel] ? pipeline->gains[channel].microamps : 0;
	return total;
}

static struct pwm_load keep_budget(const struct pwm_pipeline *pipeline, uint8_t *pwm)
{
	double own = pipeline->chip->settings.current_budget, wanted = 0;
	double budget = fmin(own > 0 ? own : INFINITY, pipeline->allowance);
	struct pwm_load load = { total_current(pipeline, pwm), 1 };

	if (load.microamps <= budget)
		return load;

	double first_steps = pwm_least_load(pipeline);

	for (unsigned channel = 0; channel < pipeline->chip->settings.channels; channel++)
		wanted += (double)pipeline->gains[channel].microamps * pipeline->wanted[channel] *
		          pipeline->gains[channel].codes;
	/* If the must_light channels still exceed the budget, try again with room kept for them. */
	for (int attempt = 0; attempt < 2 && load.microamps > budget; attempt++) {
		load.share =
			(float)fmin(fmax(budget - attempt * first_steps, 0) / wanted, 0.999999);
		quantize(pipeline, load.share, pwm);
		load.microamps = total_current(pipeline, pwm);
	}
	return load;
}

static void draw_nearest(struct pwm_pipeline *pipeline, const struct color *pixels, uint8_t *pwm)
{
	want_pixels(pipeline, pixels);
	if (!pipeline->all_held)
		follow_picture(pipeline);
	quantize(pipeline, 1, pwm);
}

void pwm_set_brightness(struct pwm_pipeline *pipeline, float brightness,
                        const struct led_activity *activity)
{
	const struct board_chip *chip = pipeline->chip;

	pipeline->brightness = brightness;
	pipeline->full = powf(brightness, (float)chip->gamma);
	pipeline->all_held = true;
	for (size_t i = 0; i < chip->led_count; i++) {
		pipeline->held[i] = ceiling_to_hold(chip, &activity[i], brightness);
		pipeline->all_held &= pipeline->held[i] > 0;
	}
	/* If all ceilings are held, those of a black picture serve every frame. */
	want_black(pipeline);
	find_ceilings(pipeline, pipeline->ceilings);
	set_current(pipeline);
}

void pwm_set_goal(struct pwm_pipeline *pipeline, const struct color *goal)
{
	CLEANUP(free)
	uint8_t *goal_pwm = goal ? NEW(uint8_t, pipeline->chip->settings.channels) : NULL;

	if (goal)
		draw_nearest(pipeline, goal, goal_pwm);
	fade_guard_set_goal(&pipeline->guard, pipeline->wanted, pipeline->gains, goal_pwm);
}

struct pwm_load pwm_draw(struct pwm_pipeline *pipeline, const struct color *pixels, uint8_t *pwm)
{
	draw_nearest(pipeline, pixels, pwm);
	fade_guard_correct(&pipeline->guard, pipeline->wanted, pipeline->gains, pwm);
	return keep_budget(pipeline, pwm);
}

struct color pwm_color_of(const struct pwm_pipeline *pipeline, const struct led *led,
                          const double *microamps)
{
	double light[LED_MAX_CHANNELS];

	for (unsigned part = 0; part < led->colors.count; part++) {
		unsigned channel = led->channels[part] - 1;
		const struct channel_gain *gain = &pipeline->gains[channel];
		double full = (double)gain->codes * gain->microamps;

		light[part] = full > 0 ? microamps[channel] / full : 0;
	}
	return led_colors_join(&led->colors, light, pipeline->chip->gamma);
}
