#include "lib/engine/scene-maker.h"

#include <math.h>
#include <string.h>

void scene_maker_init(struct scene_maker *maker, const struct board *board, size_t chip,
                      struct controls controls, usec_t now)
{
	const struct board_chip *config = &board->chips[chip];
	struct scene_shape shape = chip_scene_shape(config->model, &config->settings);

	*maker = (struct scene_maker){
		.chip = config,
		.view = { .controls = controls, .offload_reason = "" },
		.sent = chip_scene_new(shape),
		.draft = chip_scene_new(shape),
		.pixels = NEW(struct color, config->led_count),
		.must_send = true,
		.refreshed = now,
		.activity = NEW(struct led_activity, config->led_count),
	};
	pwm_init(&maker->pipeline, board, chip);
}

void scene_maker_clear(struct scene_maker *maker)
{
	pwm_clear(&maker->pipeline);
	free(maker->sent);
	free(maker->draft);
	free(maker->pixels);
	free(maker->activity);
}

void scene_maker_begin_plan(struct scene_maker *maker, bool awake, usec_t now)
{
	maker->awake = awake;
	maker->line_in = maker->fades = false;
	maker->lasting = NULL;
	maker->touched = true;
	maker->view = (struct chip_view){ .controls = maker->view.controls, .offload_reason = "" };
	memset(maker->activity, 0, maker->chip->led_count * sizeof(*maker->activity));
	fade_guard_rewind(&maker->pipeline.guard, now);
}

void scene_maker_set_brightness(struct scene_maker *maker, const struct dimmer *dimmer, usec_t time)
{
	float level = ramp_at(&dimmer->level, time), lasting = ramp_at(&dimmer->lasting, time);

	maker->others_share = maker->lasting ? fminf(level / lasting, 1) : 1;
	pwm_set_brightness(&maker->pipeline, maker->lasting ? lasting : level, maker->activity);
}

static struct color dimmed(const struct scene_maker *maker, size_t led, struct color pixel)
{
	return maker->lasting && !maker->lasting[led] ? color_scale(pixel, maker->others_share)
	                                              : pixel;
}

/* The chip's share of the picture, with one of the program's pictures on the LEDs that it runs. */
static const struct color *pixels_of(struct scene_maker *maker, const struct color *picture,
                                     const struct compiled *runs, size_t index)
{
	const struct color *own = picture + maker->chip->first_led;
	size_t count = maker->chip->led_count;

	if (!runs->program && !maker->lasting)
		return own;
	for (size_t i = 0; i < count; i++)
		maker->pixels[i] =
			dimmed(maker, i,
		               runs->program && runs->leds[i] ? runs->pictures[index * count + i]
		                                              : own[i]);
	return maker->pixels;
}

void scene_maker_set_goal(struct scene_maker *maker, const struct color *goal,
                          const struct compiled *runs)
{
	pwm_set_goal(&maker->pipeline, maker->fades ? pixels_of(maker, goal, runs, 0) : NULL);
}

/* Draws one of the draft's pictures. The chip's load is that of the heaviest. */
static void draw(struct scene_maker *maker, const struct color *picture,
                 const struct compiled *runs, size_t index, uint8_t *pwm)
{
	struct pwm_load load =
		pwm_draw(&maker->pipeline, pixels_of(maker, picture, runs, index), pwm);

	if (load.microamps > maker->load.microamps)
		maker->load = load;
	if (maker->chip->settings.board_budget > 0)
		maker->demand.least = fmax(maker->demand.least, pwm_least_load(&maker->pipeline));
}

void scene_maker_draw(struct scene_maker *maker, const struct color *picture,
                      const struct chip_plan *plan, double allowance)
{
	const struct compiled *runs = &plan->runs;
	struct chip_scene *draft = maker->draft;

	draft->on = maker->awake;
	draft->line_in = maker->line_in;
	draft->pin_levels = maker->view.controls.pin_levels;
	draft->restart_count = plan->restart_count;
	maker->pipeline.allowance = allowance;
	maker->load = (struct pwm_load){ .share = 1 };
	draw(maker, picture, runs, 0, draft->pwm);
	memcpy(draft->current, maker->pipeline.current, draft->shape.current_size);

	memset(draft->program, 0, draft->shape.program_size);
	memset(draft->stored_pwm, 0, draft->shape.stored_pictures * draft->shape.channels);
	if (runs->program)
		memcpy(draft->program, runs->program, draft->shape.program_size);
	/* The ceilings of a program's LEDs are held, so all its pictures have the same current. */
	for (size_t i = 0; i < runs->facts.stored_pictures; i++)
		draw(maker, picture, runs, i, chip_stored_picture(draft, i));
	chip_scene_set_load(draft, draft->on ? (float)maker->load.microamps : 0);
}

struct color scene_maker_light(const struct scene_maker *maker, size_t index,
                               const struct led_colors *colors, struct color pixel)
{
	float budget_share = powf(maker->shown_load.share, 1 / (float)maker->chip->gamma);

	return color_scale(led_colors_show(colors, dimmed(maker, index, pixel)),
	                   maker->pipeline.brightness * budget_share);
}
