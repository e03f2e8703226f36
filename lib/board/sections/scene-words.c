#include "lib/board/sections/scene-words.h"

#include <errno.h>
#include <string.h>

#include "lib/board/sections/effect.h"
#include "lib/board/sections/input.h"
#include "lib/board/target.h"

#define MAX_ASSIGNMENTS 64

static char *keep(struct board_scene *scene, const char *text)
{
	return *APPEND(scene->strings, scene->string_count) = xstrdup(text);
}

/*
 * Cuts the next word out of the text, without its quotes. Blanks inside quotes or brackets do not
 * end it. Returns 1 for a word, and 0 at the end.
 */
static int take_word(char **cursor, char **word, struct problem *problem)
{
	char *in = *cursor + strspn(*cursor, " \t"), *out = in, quote = 0;
	bool in_brackets = false;

	if (!*in)
		return 0;
	for (*word = out; *in && (quote || in_brackets || !text_is_blank(*in)); in++) {
		if (quote ? *in == quote : *in == '"' || *in == '\'') {
			quote = (char)(quote ? 0 : *in);
			continue;
		}
		if (!quote && (*in == '(' || *in == ')'))
			in_brackets = *in == '(';
		*out++ = *in;
	}
	*cursor = in + (*in != '\0');
	*out = '\0';
	if (quote || in_brackets)
		return problem_set(problem, -EINVAL, "'%s' lacks its closing %c", EXCERPT(*word),
		                   quote ?: ')');
	return 1;
}

/* Like take_word(), for a word such as color=red. `example` shows the form. */
static int take_pair(char **cursor, char **name, char **value, const char *example,
                     struct problem *problem)
{
	int r = take_word(cursor, name, problem);

	if (r <= 0)
		return r;
	*value = strchr(*name, '=');
	if (!*value || *value == *name)
		return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(*name), example);
	**value = '\0';
	*value = text_trim(*value + 1);
	return 1;
}

static int parse_base(char *text, struct origin origin, struct scene_base *base,
                      struct problem *problem)
{
	char *target = NULL, *effect = NULL, *key, *value;
	int r = take_word(&text, &target, problem);

	if (r > 0)
		r = take_word(&text, &effect, problem);
	if (r < 0)
		return r;
	if (!effect || strchr(effect, '='))
		return problem_set(
			problem, -EINVAL,
			"it takes a target, an effect and keys, as in 'ring solid color=red'");
	base->target = target;
	base->effect = effect;
	while ((r = take_pair(&text, &key, &value,
	                      "KEY=VALUE, as in color=teal or colors='red blue'", problem)) > 0) {
		reader_normalize_key(key);
		if (props_find(&base->keys, key))
			return problem_set(problem, -EINVAL, "'%s' is given twice; keep one", key);
		props_set(&base->keys, &(struct prop){ key, value, origin });
	}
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

	do {
		r = take_pair(&text, &name, &value, "NAME=VALUE, as in quiet=yes", &problem);
	} while (r > 0 && (r = add_assignment(board_inputs(builder->board), scene, name, value,
	                                      &problem)) >= 0);
	if (r < 0)
		report_error(builder->report, prop->origin, "set: %s", problem.text);
}
