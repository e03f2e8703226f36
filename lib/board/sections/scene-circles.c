/*
 * A scene sets another off if the values that it sets could make the other's condition become true
 * at once. So `when = bell` with `set = bell=no` is no circle, nor is one that waits for a button
 * or for the time of a `for`.
 */
#include "lib/board/sections/scene-circles.h"

#include "lib/board/sections/input.h"
#include "lib/board/sections/scene.h"

struct search {
	struct walk walk;
	const struct board_scenes *scenes;
	const struct inputs *inputs;
	struct input_value *values; /* by input; room for evaluating a term */
	struct report *report;
};

/* What may be said of a term just after a scene. Each array is by the term's truth. */
struct outlook {
	bool may_be[2];
	bool may_become[2];
};

static const struct assignment *find_assignment(const struct board_scene *scene, size_t input)
{
	for (size_t i = 0; i < scene->assignment_count; i++)
		if (scene->assignments[i].input == input)
			return &scene->assignments[i];
	return NULL;
}

static struct outlook judge_comparison(const struct search *search, const struct board_scene *scene,
                                       struct term term)
{
	const struct input *input = &search->inputs->items[term.input];
	const struct assignment *assignment = find_assignment(scene, term.input);
	bool has_other = term.kind != TERM_NAME && term.other != NO_INPUT;
	bool touched = assignment || (has_other && find_assignment(scene, term.other));
	struct problem unused;
	usec_t next;

	if (input->kind == INPUT_EVENT)
		return (struct outlook){ .may_be = { true, false } };
	if (!assignment || !assignment->value || has_other ||
	    input_parse(input, assignment->value, &search->values[term.input], &unused) < 0)
		return (struct outlook){ { true, true }, { touched, touched } };

	bool holds = condition_evaluate(&(struct condition){ .terms = &term, .term_count = 1 },
	                                search->inputs, search->values, &(struct term_state){ 0 },
	                                0, &next);

	return (struct outlook){ { !holds, holds }, { !holds, holds } };
}

/* One operand that is `decisive` decides the whole: false for `and`, and true for `or`. */
static struct outlook join(struct outlook left, struct outlook right, bool decisive)
{
	struct outlook whole;

	whole.may_be[decisive] = left.may_be[decisive] || right.may_be[decisive];
	whole.may_be[!decisive] = left.may_be[!decisive] && right.may_be[!decisive];
	for (size_t truth = 0; truth < 2; truth++)
		whole.may_become[truth] =
			whole.may_be[truth] && (left.may_become[truth] || right.may_become[truth]);
	return whole;
}

static struct outlook negate(struct outlook operand)
{
	return (struct outlook){ { operand.may_be[1], operand.may_be[0] },
		                 { operand.may_become[1], operand.may_become[0] } };
}

static struct outlook delay(struct outlook operand)
{
	return (struct outlook){ { true, operand.may_be[1] }, { operand.may_become[0], false } };
}

static bool sets_off(const struct search *search, const struct board_scene *scene,
                     const struct condition *condition)
{
	struct outlook outlooks[CONDITION_MAX_TERMS], last = { 0 };

	for (size_t i = 0; condition && i < condition->term_count; i++) {
		const struct term *term = &condition->terms[i];

		if (term->kind == TERM_AND || term->kind == TERM_OR)
			last = join(outlooks[term->left], outlooks[term->right],
			            term->kind == TERM_OR);
		else if (term->kind == TERM_NOT)
			last = negate(outlooks[term->left]);
		else if (term->kind == TERM_FOR)
			last = term->time > 0 ? delay(outlooks[term->left]) : outlooks[term->left];
		else
			last = judge_comparison(search, scene, *term);
		outlooks[i] = last;
	}
	return last.may_become[true];
}

/* NOLINTNEXTLINE(misc-no-recursion): walk_enter() limits the depth. */
static void follow(struct search *search, size_t index, struct origin origin)
{
	const struct board_scene *scene = &search->scenes->items[index];

	if (scene->assignment_count == 0 ||
	    !walk_enter(&search->walk, index, origin, search->report))
		return;
	for (size_t i = 0; i < search->scenes->count; i++)
		if (sets_off(search, scene, search->scenes->items[i].condition))
			follow(search, i,
			       section_key_origin(&search->walk.sections->items[index], "set"));
	walk_leave(&search->walk);
}

void scene_check_circles(struct builder *builder, const struct section_list *list)
{
	const struct inputs *inputs = board_inputs(builder->board);
	CLEANUP(free) struct input_value *values = NEW(struct input_value, inputs->count);
	CLEANUP(free) size_t *heights = NEW(size_t, list->count);
	struct search search = {
		.walk = { .sections = list, .heights = heights, .relation = "set each other off" },
		.scenes = list->data,
		.inputs = inputs,
		.values = values,
		.report = builder->report,
	};

	for (size_t i = 0; i < list->count; i++)
		follow(&search, i, list->items[i].origin);
}
