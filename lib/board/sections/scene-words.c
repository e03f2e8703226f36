#include "lib/board/sections/scene-words.h"

#include <errno.h>
#include <string.h>

#include "lib/board/sections/effect.h"
#include "lib/board/sections/input.h"
#include "lib/board/target.h"
#include "lib/value/words.h"

#define MAX_ASSIGNMENTS 64

static char *keep(struct board_scene *scene, const char *text)
{
	return *APPEND(scene->strings, scene->string_count) = xstrdup(text);
}

static int parse_base(char *text, struct origin origin, struct scene_base *base,
                      struct problem *problem)
{
	char *target = NULL, *effect = NULL, *word;
	int r = words_take(&text, &target, problem);

	if (r > 0)
		r = words_take(&text, &effect, problem);
	if (r < 0)
		return r;
	if (!effect || strchr(effect, '='))
		return problem_set(
			problem, -EINVAL,
			"it takes a target, an effect and keys, as in 'ring solid color=red'");
	base->target = target;
	base->effect = effect;
	while ((r = words_take(&text, &word, problem)) > 0)
		if (words_add_key(&base->keys, word, origin, problem) < 0)
			return -EINVAL;
	return r;
}

void scene_add_base(struct builder *builder, struct board_scene *scene, const struct prop *prop,
                    struct quota *leds)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	CLEAR_WITH(led_list_clear) struct led_list resolved = { 0 };
	struct scene_base *base = APPEND(scene->bases, scene->base_count);
	struct problem problem;

	base->number = key_number("base-N", prop->key);
	if (parse_base(keep(scene, prop->value), prop->origin, base, &problem) < 0) {
		report_error(builder->report, prop->origin, "%s: %s", prop->key, problem.text);
		return;
	}
	builder_resolve(builder, base->target, prop->origin, leds, &resolved);

	const struct props *effect = builder_refer_to_effect(builder, base->effect, prop->origin);

	if (effect &&
	    builder_count_effect_keys(builder, props_size(effect) + props_size(&base->keys),
	                              prop->origin) &&
	    board_make_config(builder->board, base->effect, &base->keys, USE_BASE, &config,
	                      &problem) < 0)
		report_error(builder->report, prop->origin, "%s: %s", prop->key, problem.text);
	(void)builder_count_effect_keys(builder, config.step_bytes, prop->origin);
}

/* A word among the input's `values` stands for itself, even if it is "next" or "toggle". */
static int check_value(const struct input *input, struct assignment *assignment,
                       struct problem *problem)
{
	bool toggles = text_equal(assignment->value, "toggle");
	struct input_value unused;

	if (input->has_source)
		return problem_set(problem, -EINVAL, "'%s' has a source, so no scene can set it",
		                   input->name);
	if (input_find_value(input, assignment->value) >= 0 ||
	    !(toggles || text_equal(assignment->value, "next")))
		return input_parse(input, assignment->value, &unused, problem);
	if (!toggles && input->value_count == 0)
		return problem_set(problem, -EINVAL, "'%s=next' needs 'values' in [input %s]",
		                   input->name, input->name);
	if (toggles && input->value_count > 2)
		return problem_set(
			problem, -EINVAL,
			"'%s' has more than two values; write %s=next in the place of toggle",
			input->name, input->name);
	assignment->value = NULL;
	return input->value_count > 0 ? 0 : input_parse(input, "yes", &unused, problem);
}

static int add_assignment(const struct inputs *inputs, struct board_scene *scene, const char *name,
                          const char *value, struct problem *problem)
{
	struct assignment assignment = { inputs_find(inputs, name, problem), value };

	if (assignment.input == NO_INPUT)
		return -EINVAL;
	for (size_t i = 0; i < scene->assignment_count; i++)
		if (scene->assignments[i].input == assignment.input)
			return problem_set(problem, -EINVAL, "'%s' is set twice; keep one", name);
	if (scene->assignment_count == MAX_ASSIGNMENTS)
		return problem_set(problem, -E2BIG, "'%s' is past the limit of %d inputs", name,
		                   MAX_ASSIGNMENTS);

	int r = check_value(&inputs->items[assignment.input], &assignment, problem);

	if (r >= 0)
		*APPEND(scene->assignments, scene->assignment_count) = assignment;
	return r;
}

void scene_add_assignments(struct builder *builder, struct board_scene *scene,
                           const struct prop *prop)
{
	char *text = keep(scene, prop->value), *name, *value;
	struct problem problem;
	int r;

	while ((r = words_take(&text, &name, &problem)) > 0)
		if ((r = words_split_pair(name, &value, "NAME=VALUE, as in quiet=yes", &problem)) <
		            0 ||
		    (r = add_assignment(board_inputs(builder->board), scene, name, value,
		                        &problem)) < 0)
			break;
	if (r < 0)
		report_error(builder->report, prop->origin, "set: %s", problem.text);
}
