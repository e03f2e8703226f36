#include "daemon/engine/light.h"

#include <math.h>
#include <string.h>

/* Less than this is rounding left over from mixing, and counts as black. */
#define FAINTEST_CODE 1e-6F

/* A frame before it is rounded to the chip's steps. */
struct exact_frame {
	float codes[CHIP_MAX_CHANNELS];
	bool must_light[CHIP_MAX_CHANNELS]; /* the strongest channel of each LED that is not black
	                                     */
};

void light_set_current(struct light *light, float brightest, struct chip_current *current)
{
	light->chip->model->driver->dim(&light->chip->settings,
	                                pow(light->brightness * brightest, light->chip->gamma),
	                                current, &light->gain);
}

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

			frame->codes[channel] = powf(parts[part] * light->brightness, gamma) *
			                        light->gain.codes[channel];
			/* All that tie, so that the faintest white is not red. */
			frame->must_light[channel] = parts[part] >= peak * 0.999F;
		}
	}
}

/* Returns the current. Within a budget every value is rounded down. */
static double quantize(const struct light *light, const struct exact_frame *frame, float share,
                       uint8_t *pwm)
{
	float rounding = share < 1 ? 0 : 0.5F;
	double total = 0;

	for (unsigned channel = 0; channel < light->chip->model->channels; channel++) {
		int code = (int)MIN(frame->codes[channel] * share + rounding, UINT8_MAX);

		pwm[channel] = (uint8_t)MAX(code, frame->must_light[channel]);
		total += (double)pwm[channel] * light->gain.microamps[channel];
	}
	return total;
}

struct light_load light_to_pwm(const struct light *light, const struct color *pixels, uint8_t *pwm)
{
	double budget = light->chip->settings.current_budget, wanted = 0, first_steps = 0;
	struct exact_frame frame = { 0 };

	make_exact(light, pixels, &frame);

	struct light_load load = { quantize(light, &frame, 1, pwm), 1 };

	if (budget == 0 || load.microamps <= budget)
		return load;

	for (unsigned channel = 0; channel < light->chip->model->channels; channel++) {
		wanted += (double)frame.codes[channel] * light->gain.microamps[channel];
		first_steps += frame.must_light[channel] ? light->gain.microamps[channel] : 0;
	}
	/* If the channels that must light take it over the budget, try again with theirs set aside.
	 */
	for (int attempt = 0; attempt < 2 && load.microamps > budget; attempt++) {
		load.share =
			(float)fmin(fmax(budget - attempt * first_steps, 0) / wanted, 0.999999);
		load.microamps = quantize(light, &frame, load.share, pwm);
	}
	return load;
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
