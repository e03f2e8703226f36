/* Whatever can fail comes first: the checks of the inputs, and then the bases, in one call. */
#include "lib/engine/scenes/apply.h"

#include <string.h>

#include "lib/board/sections/input.h"

/* Gives FADE_DEFAULT if there is no text. */
static int parse_fade(const char *text, usec_t *fade, struct problem *problem)
{
	*fade = FADE_DEFAULT;
	return text ? key_parse(&(struct key){ "fade", &key_time, RANGE(UNIT_TIME, "0", "24h") },
	                        text, fade, problem)
	            : 0;
}

static const char *value_of(const struct scene_context *context,
                            const struct assignment *assignment)
{
	const struct input *input = &board_inputs(context->board)->items[assignment->input];
	const struct input_value *present = &rules_values(context->rules)[assignment->input];

	if (assignment->value)
		return assignment->value;
	if (input->value_count == 0)
		return present->is_yes ? "no" : "yes";
	return input
	        ->values[(size_t)(input_find_value(input, present->text) + 1) % input->value_count];
}

/* A call's fade replaces even a base's own. */
static int set_bases(const struct scene_context *context, const struct board_scene *scene,
                     bool call_has_fade, usec_t fade, usec_t now, struct problem *problem)
{
	CLEANUP(free) struct request *requests = NEW(struct request, scene->base_count);

	for (size_t i = 0; i < scene->base_count; i++) {
		const struct scene_base *base = &scene->bases[i];

		requests[i] = (struct request){ .target = base->target, .effect = base->effect };
		effect_config_override(&requests[i].keys, &base->keys);
		if (call_has_fade)
			props_remove(&requests[i].keys, "fade");
	}

	int r = engine_set_bases(context->engine, requests, scene->base_count, false, fade, now,
	                         problem);

	for (size_t i = 0; i < scene->base_count; i++)
		props_clear(&requests[i].keys);
	return r;
}

/* The search starts at the last step, since a list may have a brightness twice. */
static size_t next_step(const struct brightness_steps *steps, size_t last, unsigned present)
{
	for (size_t i = last; i < last + steps->count; i++)
		if (steps->percents[i % steps->count] == present)
			return (i + 1) % steps->count;
	return 0;
}

static void set_master(struct engine *engine, const struct board_scene *scene, usec_t fade,
                       size_t *step, usec_t now)
{
	struct user_settings settings = { .power = SETTING_UNSET, .brightness = SETTING_UNSET };
	struct controls present = engine_view(engine, NO_CHIP).controls;

	if (scene->power == SCENE_POWER_TOGGLE)
		settings.power = !present.power;
	else if (scene->power != SCENE_POWER_KEEP)
		settings.power = scene->power == SCENE_POWER_ON;
	if (scene->brightness.count > 0) {
		*step = next_step(&scene->brightness, *step, present.brightness);
		settings.brightness = (int)scene->brightness.percents[*step];
	}
	if (settings.power != SETTING_UNSET || settings.brightness != SETTING_UNSET)
		engine_fade_settings(engine, &settings, fade, now);
}

int scene_apply(const struct scene_context *context, const struct board_scene *scene,
                const char *fade, size_t *step, usec_t now, struct problem *problem)
{
	const struct assignment *assignments = scene->assignments;
	usec_t fade_time;
	int r = parse_fade(fade ?: scene->fade, &fade_time, problem);

	for (size_t i = 0; r >= 0 && i < scene->assignment_count; i++)
		r = rules_check_input(context->rules, assignments[i].input,
		                      value_of(context, &assignments[i]), problem);
	if (r >= 0 && scene->base_count > 0)
		r = set_bases(context, scene, fade != NULL, fade_time, now, problem);
	if (r < 0)
		return r;
	set_master(context->engine, scene, fade_time, step, now);
	for (size_t i = 0; r >= 0 && i < scene->assignment_count; i++)
		r = rules_set_input(context->rules, assignments[i].input,
		                    value_of(context, &assignments[i]), problem);
	return r;
}

/* A `chip` of NULL is the master. */
static void restore_controls(const struct scene_context *context, const struct saved_scene *scene,
                             const struct board_chip *chip, usec_t fade, usec_t now)
{
	struct controls controls = user_settings_controls(&scene->settings, chip);
	struct user_settings settings = { .power = controls.power,
		                          .brightness = (int)controls.brightness };

	text_format(settings.chip, sizeof(settings.chip), "%s", chip ? chip->name : "");
	engine_fade_settings(context->engine, &settings, fade, now);
}

/* The part of a target that this board has, or NULL if none. The caller frees it. */
static char *present_part(const struct board *board, const char *target)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	bool whole = target_resolve_present(board, target, &leds);

	if (leds.count == 0 || whole)
		return leds.count > 0 ? xstrdup(target) : NULL;

	char *names = xcalloc(leds.count, sizeof(board->leds->name) + 1), *end = names;

	for (size_t i = 0; i < leds.count; i++)
		end = stpcpy(i > 0 ? stpcpy(end, " ") : end, board->leds[leds.items[i]].name);
	return names;
}

static int restore_bases(const struct scene_context *context, const struct saved_scene *scene,
                         usec_t fade, usec_t now, struct problem *problem)
{
	CLEANUP(free) struct request *requests = NEW(struct request, scene->base_count);
	size_t count = 0;

	for (size_t i = 0; i < scene->base_count; i++) {
		const struct request *base = &scene->bases[i];
		char *target = present_part(context->board, base->target);

		if (target)
			requests[count++] = (struct request){ target, base->effect, base->keys };
	}

	int r = engine_set_bases(context->engine, requests, count, true, fade, now, problem);

	while (count > 0)
		free((char *)requests[--count].target);
	return r;
}

static void restore_adjustments(const struct scene_context *context,
                                const struct saved_scene *scene, usec_t now)
{
	engine_forget_adjustments(context->engine, now);
	for (size_t i = 0; i < scene->adjustment_count; i++)
		engine_restore_adjustment(context->engine, scene->adjustments[i].zone,
		                          &scene->adjustments[i].keys, now);
}

int scene_apply_saved(const struct scene_context *context, const struct saved_scene *scene,
                      const char *fade, usec_t now, struct problem *problem)
{
	usec_t fade_time;
	int r = parse_fade(fade, &fade_time, problem);

	if (r >= 0)
		r = restore_bases(context, scene, fade_time, now, problem);
	if (r < 0)
		return r;
	restore_adjustments(context, scene, now);
	restore_controls(context, scene, NULL, fade_time, now);
	for (size_t i = 0; i < context->board->chip_count; i++)
		restore_controls(context, scene, &context->board->chips[i], fade_time, now);
	return 0;
}
