/* From the picture and the plan to each chip's scene. */
#include <math.h>
#include <string.h>

#include "daemon/engine/internal.h"

void outputs_free(struct chip_state *outputs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		free(outputs[i].program);
	free(outputs);
}

void outputs_move_to(struct engine *engine, const struct board *before, usec_t now)
{
	const struct board *board = engine->board;
	struct chip_state *old = engine->outputs;

	engine->outputs = NEW(struct chip_state, board->chip_count);
	for (size_t i = 0; i < board->chip_count; i++) {
		const struct board_chip *chip = &board->chips[i];
		struct chip_state *output = &engine->outputs[i];
		size_t twin = board_find_chip(before, chip->name);

		output->light =
			(struct light){ .chip = chip, .leds = board->leds + chip->first_led };
		output->view = choices_view(engine, i); /* it is read before the first step */
		output->refreshed = now;
		output->due = true;
		if (chip->model->features & (CHIP_HAS_BREATHING | CHIP_HAS_FRAMES))
			output->program = NEW(struct program, 1);
		if (twin != NO_CHIP && before->chips[twin].model == chip->model) {
			output->scene = old[twin].scene;
			output->run = old[twin].run;
		}
	}
	outputs_free(old, before->chip_count);
}

/* Sending a chip everything restarts what it runs, so that waits for the start of a turn. */
static usec_t refresh_time(const struct engine *engine, const struct chip_state *output)
{
	const struct program *program = output->program;
	usec_t time = output->refreshed + output->light.chip->refresh;

	if (output->light.chip->refresh == 0 || engine->mode != ENGINE_RUNNING)
		return USEC_NEVER;
	if (!program || program->loop_time == 0)
		return time;

	usec_t turns =
		(MAX(time - output->loop_start, 1) + program->loop_time - 1) / program->loop_time;

	return output->loop_start + turns * program->loop_time;
}

void outputs_prepare(struct engine *engine, usec_t now)
{
	struct chip_view master = choices_view(engine, NO_CHIP);

	for (size_t chip = 0; chip < engine->board->chip_count; chip++) {
		struct chip_state *output = &engine->outputs[chip];

		if (engine->choices_changed)
			output->view = choices_view(engine, chip);
		output->on = master.power && output->view.power &&
		             master.brightness * output->view.brightness > 0;
		output->light.brightness =
			output->on ? (float)(master.brightness * output->view.brightness) / 1e4F
				   : 0;
		if (now >= refresh_time(engine, output)) {
			output->refreshed = now;
			output->whole = output->restart = true;
		}
	}
	engine->choices_changed = false;
}

/* Whether the show comes back to its brightest colour again and again, or the chip runs it. */
static bool playback_loops(const struct playback *playback)
{
	const struct effect *effect = &playback->config.effect;

	if (playback->handover.on_chip || (!playback->finished && effect_follows_sound(effect)))
		return true;
	return playback->animated && effect->repeat != 1 && effect_cycle(effect) != USEC_NEVER;
}

static void add_outlook(struct engine *engine, const struct playback *playback, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	float peak = playback->drawn ? 1 : effect_peak(effect), reaches[CONFIG_MAX_CHIPS];
	bool loops = playback_loops(playback), fades = playback_is_fading(playback, now);

	for (size_t i = 0; i < playback->chip_count; i++)
		reaches[playback->chips[i]] = ceiling_reach(&engine->board->chips[playback->chips[i]],
		                                        (float)effect->brightness, peak);
	for (size_t i = 0; i < playback->leds.count; i++) {
		if (!playback->exposed_leds[i])
			continue;

		size_t led = playback->leds.items[i], chip = engine->board->leds[led].chip;
		struct chip_state *output = &engine->outputs[chip];
		struct led_outlook *outlook =
			&output->outlooks[led - output->light.chip->first_led];

		outlook->reach = MAX(outlook->reach, reaches[chip]);
		outlook->loops |= loops;
		outlook->fades |= fades;
		output->fades |= fades || (playback->animated && !loops);
	}
}

static void plan_lights(struct engine *engine, usec_t now)
{
	struct chip_state *end = engine->outputs + engine->board->chip_count;
	bool fades = false;

	for (struct chip_state *output = engine->outputs; output < end; output++) {
		memset(output->outlooks, 0, sizeof(output->outlooks));
		output->fades = false;
		course_rewind(&output->light.course, now);
	}
	for (size_t i = 0; i < engine->stack_count; i++)
		add_outlook(engine, engine->stack[i], now);
	for (const struct chip_state *output = engine->outputs; output < end; output++)
		fades |= output->fades;

	/* The picture is borrowed for a moment, to see where the fades end. */
	if (fades)
		compose_picture(engine, USEC_NEVER);
	for (struct chip_state *output = engine->outputs; output < end; output++)
		light_plan(&output->light, output->outlooks,
		           output->fades ? engine->picture + output->light.chip->first_led : NULL);
	if (fades)
		compose_picture(engine, now);
}

/* Adds what one show means for the chips on which it is exposed. Shows come from the bottom up. */
static void add_show(struct engine *engine, const struct playback *playback, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	bool line_in = effect->modulate == MODULATE_LINE_IN && !playback->finished &&
	               ramp_at(&playback->alpha, now) >= 1;

	for (size_t i = 0; i < playback->chip_count; i++)
		engine->outputs[playback->chips[i]].topmost_leds = 0;
	for (size_t i = 0; i < playback->leds.count; i++) {
		struct chip_state *output =
			&engine->outputs[engine->board->leds[playback->leds.items[i]].chip];

		if (!playback->exposed_leds[i])
			continue;
		/* Line-in acts on the whole chip, so only while one show has all of it. */
		output->line_in =
			++output->topmost_leds == output->light.chip->led_count && line_in;
		output->line_in_is_suspended |= effect_uses_line_in(effect) && !playback->finished;
		output->awake = output->on;
		if (output->on && playback->motion > output->view.motion) {
			output->view.motion = playback->motion;
			output->view.offload_reason = playback->handover.offload_reason ?: "";
		}
	}
}

static void settle_line_in(struct chip_state *output)
{
	bool picks_frames = output->program && output->program->frames == CHIP_FRAMES_LINE_IN;

	output->line_in &= output->on;
	output->line_in_is_suspended &= output->on && !output->line_in && !picks_frames;
	if (output->line_in && output->view.motion == MOTION_STATIC)
		output->view.motion = MOTION_CHIP;
	if (output->line_in_is_suspended && !output->view.offload_reason[0])
		output->view.offload_reason =
			"line-in acts on the whole chip, and something else shows on it";
}

void outputs_plan(struct engine *engine, usec_t now)
{
	const struct board *board = engine->board;

	for (struct chip_state *output = engine->outputs; output < engine->outputs + board->chip_count;
	     output++) {
		output->line_in = output->line_in_is_suspended = false;
		output->awake = output->on && engine->mode != ENGINE_PARKED_ON_CUE;
		output->view.motion = MOTION_STATIC;
		output->view.offload_reason = "";
	}
	for (size_t i = 0; i < engine->stack_count; i++)
		add_show(engine, engine->stack[i], now);
	plan_lights(engine, now);

	for (size_t chip = 0; chip < board->chip_count; chip++) {
		struct chip_state *output = &engine->outputs[chip];

		/* A slave has no clock while its master is shut down, so the master stays up, dark.
		 */
		if (output->awake && board->chips[chip].cascade_from != NO_CHIP)
			engine->outputs[board->chips[chip].cascade_from].awake = true;
		settle_line_in(output);
		if (output->restart && output->program && output->program->channels)
			output->run = ++engine->last_run;
		output->restart = false;
		output->dirty = true;
		engine_plan_by(engine, refresh_time(engine, output));
	}
	engine->changes |= ENGINE_CHANGED_CHIPS;
}

static bool runs_program(const struct chip_state *output)
{
	return output->program && output->program->channels;
}

/* The picture, with that one of the program's on the LEDs that the chip runs. */
static struct light_load draw(struct chip_state *output, const struct color *picture, size_t frame,
                              uint8_t *pwm)
{
	struct light *light = &output->light;
	struct color pixels[CHIP_FRAME_CHANNELS];

	if (!runs_program(output))
		return light_to_pwm(light, picture, pwm);
	for (size_t i = 0; i < light->chip->led_count; i++)
		pixels[i] = led_channel_mask(&light->leds[i]) & output->program->channels
		                    ? output->program->pictures[frame][i]
		                    : picture[i];
	return light_to_pwm(light, pixels, pwm);
}

static void make_scene(struct chip_state *output, const struct color *picture, struct chip_scene *scene)
{
	const struct program *program = output->program;

	scene->on = output->awake;
	scene->run = output->run;
	scene->line_in = output->line_in;
	scene->pin_levels = output->view.pin_levels;
	output->load = draw(output, picture, 0, scene->pwm);
	scene->current = output->light.current;
	if (!runs_program(output))
		return;

	memcpy(scene->breaths, program->breaths, sizeof(scene->breaths));
	scene->mark_channel = program->mark_channel;
	scene->frames.mode = program->frames;
	scene->frames.frame_time = program->frame_time;
	for (size_t frame = 0; frame < CHIP_FRAME_COUNT && program->frames != CHIP_FRAMES_OFF;
	     frame++) {
		struct light_load load = draw(output, picture, frame, scene->frames.pwm[frame]);

		if (load.microamps > output->load.microamps)
			output->load = load;
	}
}

void outputs_send(struct engine *engine)
{
	for (size_t chip = 0; chip < engine->board->chip_count; chip++) {
		struct chip_state *output = &engine->outputs[chip];
		struct chip_scene scene;

		if (!output->dirty)
			continue;
		memset(&scene, 0, sizeof(scene));
		make_scene(output, engine->picture + output->light.chip->first_led, &scene);

		/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a spare scene. */
		bool differs = memcmp(&scene, &output->scene, sizeof(scene)) != 0;

		if (differs || output->due || output->whole || output->ahead) {
			memcpy(&output->scene, &scene, sizeof(scene));
			engine->events->scene(engine->userdata, chip, &scene, output->whole);
		}
		output->dirty = output->due = output->whole = output->ahead = false;
	}
}

void outputs_send_later(struct engine *engine, usec_t time)
{
	for (size_t chip = 0; chip < engine->board->chip_count; chip++) {
		struct chip_state *output = &engine->outputs[chip];
		const struct chip_current *current = &output->light.current;
		uint8_t pwm[CHIP_MAX_CHANNELS] = { 0 };

		if (!output->dirty)
			continue;
		course_save(&output->light.course, time);
		(void)draw(output, engine->picture + output->light.chip->first_led, 0, pwm);
		if (memcmp(pwm, output->scene.pwm, sizeof(pwm)) != 0 ||
		    memcmp(current, &output->scene.current, sizeof(*current)) != 0) {
			output->scene.current = *current;
			memcpy(output->scene.pwm, pwm, sizeof(pwm));
			engine->events->later(engine->userdata, chip, time, &output->scene);
			output->ahead = true;
		}
		output->dirty = false;
	}
}

struct chip_view engine_view(const struct engine *engine, size_t chip)
{
	if (chip == NO_CHIP)
		return choices_view(engine, NO_CHIP);

	struct chip_view view = engine->outputs[chip].view;

	view.microamps = engine->outputs[chip].load.microamps;
	return view;
}

struct color engine_light(const struct engine *engine, size_t index, const double *microamps)
{
	const struct led *led = &engine->board->leds[index];
	const struct chip_state *output = &engine->outputs[led->chip];

	if (microamps)
		return light_from_current(&output->light, led, microamps);
	return color_scale(led_shows(led, engine->picture[index]),
	                   output->light.brightness *
	                           powf(output->load.share, 1 / (float)output->light.chip->gamma));
}
