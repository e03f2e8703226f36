#include "daemon/engine/render/pwm.h"

#include <math.h>
#include <string.h>

/* Less than this is rounding left over from mixing, and counts as black. */
#define FAINTEST_CODE 1e-6F

/* A frame before it is rounded to the chip's steps. */
struct exact_frame {
	float wanted[CHIP_MAX_CHANNELS];
	/* The strongest channel of each LED that is not black. */
	bool must_light[CHIP_MAX_CHANNELS];
};

static void make_exact(const struct light *light, const struct color *pixels,
                       struct exact_frame *frame)
{
	float gamma = (float)light->chip->gamma;

	for (size_t i = 0; i < light->chip->led_count; i++) {
		const struct led *led = &light->leds[i];
		float peak = color_peak(pixels[i]);
		float parts[] = { led_shows(led, pixels[i]).r, pixels[i].g, pixels[i].b };

		if (peak < FAINTEST_CODE || light->brightness == 0)
			continue;
		for (unsigned part = 0; part < MIN(led->channel_count, ARRAY_SIZE(parts)); part++) {
			unsigned channel = led->channels[part] - 1;

			frame->wanted[channel] = powf(parts[part] * light->brightness, gamma);
			/* All that tie, so that the faintest white is not red. */
			frame->must_light[channel] = parts[part] >= peak * 0.999F;
		}
	}
}

static void set_current(struct light *light, const struct exact_frame *frame)
{
	struct ceilings ceilings;

	if (light->current_is_final)
		return;
	/* Without a fade, only LEDs whose ceilings are held can change before the next plan. */
	light->current_is_final = !light->course.is_set;
	ceilings_find(light->chip, light->leds, light->full, light->held, frame->wanted, &ceilings);
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst spare work. */
	if (memcmp(&ceilings, &light->ceilings, sizeof(ceilings)) == 0)
		return;
	light->ceilings = ceilings;
	ceilings_to_current(light->chip, &ceilings, &light->current, &light->gain);
}

/* Within a budget every value is rounded down. */
static void quantize(const struct light *light, const struct exact_frame *frame, float share,
                     uint8_t *pwm)
{
	float rounding = share < 1 ? 0 : 0.5F;

	for (unsigned channel = 0; channel < light->chip->model->channels; channel++) {
		float exact = frame->wanted[channel] * light->gain.codes[channel];
		int code = (int)MIN(exact * share + rounding, UINT8_MAX);

		pwm[channel] = (uint8_t)MAX(code, frame->must_light[channel]);
	}
}

static double total_current(const struct light *light, const uint8_t *pwm)
{
	double total = 0;

	for (unsigned channel = 0; channel < light->chip->model->channels; channel++)
		total += (double)pwm[channel] * light->gain.microamps[channel];
	return total;
}

static struct light_load keep_budget(const struct light *light, const struct exact_frame *frame,
                                     uint8_t *pwm)
{
	double budget = light->chip->settings.current_budget, wanted = 0, first_steps = 0;
	struct light_load load = { total_current(light, pwm), 1 };

	if (budget == 0 || load.microamps <= budget)
		return load;

	for (unsigned channel = 0; channel < light->chip->model->channels; channel++) {
		double step = light->gain.microamps[channel];

		wanted += step * frame->wanted[channel] * light->gain.codes[channel];
		first_steps += frame->must_light[channel] ? step : 0;
	}
	/* If the channels that must light take it over the budget, try again with theirs set aside.
	 */
	for (int attempt = 0; attempt < 2 && load.microamps > budget; attempt++) {
		load.share =
			(float)fmin(fmax(budget - attempt * first_steps, 0) / wanted, 0.999999);
		quantize(light, frame, load.share, pwm);
		load.microamps = total_current(light, pwm);
	}
	return load;
}

static void draw_nearest(struct light *light, const struct color *pixels, struct exact_frame *frame,
                         uint8_t *pwm)
{
	make_exact(light, pixels, frame);
	set_current(light, frame);
	quantize(light, frame, 1, pwm);
}

void light_plan(struct light *light, const struct led_outlook *outlooks, const struct color *goal)
{
	const struct board_chip *chip = light->chip;
	struct exact_frame frame = { 0 };
	uint8_t pwm[CHIP_MAX_CHANNELS];

	light->full = powf(light->brightness, (float)chip->gamma);
	for (size_t i = 0; i < chip->led_count; i++)
		light->held[i] = ceiling_to_hold(chip, &outlooks[i], light->brightness);
	/* Until the first frame, the current is that of a black picture. */
	ceilings_find(chip, light->leds, light->full, light->held, frame.wanted, &light->ceilings);
	ceilings_to_current(chip, &light->ceilings, &light->current, &light->gain);

	light->current_is_final = false;
	light->course.is_set = goal != NULL;
	light->course.has_last &= goal != NULL;
	if (goal) {
		draw_nearest(light, goal, &frame, pwm);
		waypoint_set(&light->course.goal, chip->model->channels, frame.wanted, &light->gain,
		             pwm);
	}
}

struct light_load light_to_pwm(struct light *light, const struct color *pixels, uint8_t *pwm)
{
	unsigned channels = light->chip->model->channels;
	struct exact_frame frame = { 0 };

	draw_nearest(light, pixels, &frame, pwm);
	course_keep(&light->course, channels, frame.wanted, &light->gain, pwm);
	return keep_budget(light, &frame, pwm);
}

struct color light_from_current(const struct light *light, const struct led *led,
                                const double *microamps)
{
	float parts[3];

	for (unsigned part = 0; part < 3; part++) {
		unsigned channel = led->channels[part % led->channel_count] - 1;
		double full = (double)light->gain.codes[channel] * light->gain.microamps[channel];

		parts[part] =
			full > 0 ? (float)pow(microamps[channel] / full, 1 / light->chip->gamma)
				 : 0;
	}
	return (struct color){ parts[0], parts[1], parts[2] };
}
