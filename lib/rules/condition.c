#include "lib/rules/condition.h"

#include <math.h>
#include <string.h>

#include "lib/value/color-value.h"

void condition_free(struct condition *condition)
{
	if (!condition)
		return;
	for (size_t i = 0; i < condition->term_count; i++)
		free(condition->terms[i].literal);
	free(condition->terms);
	free(condition->inputs);
	free(condition->text);
	free(condition);
}

bool condition_uses(const struct condition *condition, size_t input)
{
	for (size_t i = 0; i < condition->input_count; i++)
		if (condition->inputs[i] == input)
			return true;
	return false;
}

static bool is_same_color(const char *a, const char *b)
{
	struct color first, second;
	struct problem unused;

	/* A text with a '*' is compared as text, though a key could read it as a shade. */
	return !strchr(a, '*') && !strchr(b, '*') && color_parse(a, &first, &unused) >= 0 &&
	       color_parse(b, &second, &unused) >= 0 && color_equal(first, second);
}

/* So 1.0 is 1, on is yes and red is #ff0000. Two of an input's `values` always differ. */
static bool is_same(const struct input *input, const struct input_value *a,
                    const struct input_value *b)
{
	bool unused;

	if (text_equal(a->text, b->text))
		return true;
	if (!isnan(a->number) && !isnan(b->number))
		return a->number == b->number;
	if (input->value_count > 0)
		return false;
	if ((!isnan(a->number) || input_read_boolean(a->text, &unused)) &&
	    (!isnan(b->number) || input_read_boolean(b->text, &unused)))
		return a->is_yes == b->is_yes;
	return (a->text[0] == '#' || b->text[0] == '#') && is_same_color(a->text, b->text);
}

/* A comparison that `held` goes on holding until its number is past the limit by the hysteresis. */
static bool compare(const struct term *term, const struct input *input,
                    const struct input_value *values, bool held)
{
	const struct input_value *left = &values[term->input];
	const struct input_value *right = term->literal ?: &values[term->other];
	double slack = held ? input->hysteresis : 0;

	if (!left->known || !right->known)
		return false;
	switch (term->kind) {
	case TERM_BELOW:
		return left->number < right->number + slack;
	case TERM_AT_MOST:
		return left->number <= right->number + slack;
	case TERM_ABOVE:
		return left->number > right->number - slack;
	case TERM_AT_LEAST:
		return left->number >= right->number - slack;
	default:
		return is_same(input, left, right) == (term->kind == TERM_IS);
	}
}

static bool has_lasted(const struct term *term, struct term_state *state, bool operand, usec_t now,
                       usec_t *next)
{
	if (operand && !state->is_timing)
		state->since = now;
	state->is_timing = operand;
	if (operand && now < state->since + term->time)
		*next = MIN(*next, state->since + term->time);
	return operand && now >= state->since + term->time;
}

bool condition_evaluate(const struct condition *condition, const struct inputs *inputs,
                        const struct input_value *values, struct term_state *states, usec_t now,
                        usec_t *next)
{
	*next = USEC_NEVER;
	/* No term is skipped, since each must keep its state up to date. */
	for (size_t i = 0; i < condition->term_count; i++) {
		const struct term *term = &condition->terms[i];
		bool left = states[term->left].holds, right = states[term->right].holds;
		struct term_state *state = &states[i];

		switch (term->kind) {
		case TERM_NAME:
			state->holds = values[term->input].is_yes;
			break;
		case TERM_NOT:
			state->holds = !left;
			break;
		case TERM_FOR:
			state->holds = has_lasted(term, state, left, now, next);
			break;
		case TERM_AND:
			state->holds = left && right;
			break;
		case TERM_OR:
			state->holds = left || right;
			break;
		default:
			state->holds =
				compare(term, &inputs->items[term->input], values, state->holds);
		}
	}
	return states[condition->term_count - 1].holds;
}

/* Whether some values of the sampled inputs could give the term this outcome. */
static bool could_be(const struct condition *condition, const struct inputs *inputs,
                     const struct term_state *states, size_t index, bool outcome)
{
	const struct term *term = &condition->terms[index];

	if (term->kind < TERM_NOT)
		return states[index].holds == outcome || inputs->items[term->input].is_sampled ||
		       (term->other != NO_INPUT && inputs->items[term->other].is_sampled);

	bool left = could_be(condition, inputs, states, term->left,
	                     term->kind == TERM_NOT ? !outcome : outcome);

	if (term->kind == TERM_NOT)
		return left;
	if (term->kind == TERM_FOR)
		return left || states[index].holds == outcome;

	bool right = could_be(condition, inputs, states, term->right, outcome);

	return (term->kind == TERM_AND) == outcome ? left && right : left || right;
}

bool condition_could_hold(const struct condition *condition, const struct inputs *inputs,
                          const struct term_state *states)
{
	return could_be(condition, inputs, states, condition->term_count - 1, true);
}

/* Prints the text from `*done` up to `end`, and then the value. */
static void print_through(const char *text, size_t *done, size_t end,
                          const struct input_value *value, FILE *out)
{
	(void)fprintf(out, "%.*s (%s)", (int)(end - *done), text + *done,
	              value->known ? value->text : "unknown");
	*done = end;
}

char *condition_explain(const struct condition *condition, const struct input_value *values)
{
	char *text;
	size_t size, done = 0;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		abort();
	for (size_t i = 0; i < condition->term_count; i++) {
		const struct term *term = &condition->terms[i];

		if (term->kind >= TERM_NOT)
			continue;
		print_through(condition->text, &done, term->end, &values[term->input], out);
		if (term->other != NO_INPUT)
			print_through(condition->text, &done, term->other_end, &values[term->other],
			              out);
	}
	(void)fputs(condition->text + done, out);
	if (fclose(out) != 0)
		abort();
	return text;
}
