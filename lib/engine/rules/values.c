#include "lib/engine/rules/values.h"

#include <string.h>

#include "lib/board/sections/input.h"

/* A source may change an input 200 times at once, and from then on 200 times a second. */
#define CHANGE_INTERVAL (5 * USEC_PER_MSEC)
#define BURST_TIME USEC_PER_SEC

static void reading_clear(struct reading *reading)
{
	free(TAKE(reading->text));
	free(TAKE(reading->reason));
}

void values_clear(struct values *values)
{
	for (size_t i = 0; values->inputs && i < values->inputs->count; i++) {
		free(values->statuses[i].reason);
		reading_clear(&values->statuses[i].held);
	}
	free(values->items);
	free(values->statuses);
}

static const struct source_config *source_of(const struct values *values, size_t input)
{
	return &board_input_sections(values->board)->sources[values->inputs->items[input].whole];
}

static void inherit(struct values *values, size_t index, const struct values *old)
{
	const struct input *input = &values->inputs->items[index];
	size_t was = old->inputs ? inputs_find(old->inputs, input->name, NULL) : NO_INPUT;
	struct problem unused;

	values->items[index] = input_default(input);
	if (was != NO_INPUT && old->statuses[was].is_set &&
	    source_config_equal(source_of(old, was), source_of(values, index)))
		values->statuses[index].is_set = input_parse(input, old->items[was].text,
		                                             &values->items[index], &unused) >= 0;
}

void values_set_board(struct values *values, const struct board *board)
{
	CLEAR_WITH(values_clear) struct values old = *values;

	values->board = board;
	values->inputs = board_inputs(board);
	values->items = NEW(struct input_value, values->inputs->count);
	values->statuses = NEW(struct value_status, values->inputs->count);
	values->held_count = 0;
	for (size_t i = 0; i < values->inputs->count; i++)
		inherit(values, i, &old);
}

/* A NULL `value` stands for the default. */
static void change(struct values *values, size_t input, const struct input_value *value,
                   const char *reason, bool is_first)
{
	struct value_status *status = &values->statuses[input];
	struct input_value next = value ? *value : input_default(&values->inputs->items[input]);
	bool is_new = strcmp(next.text, values->items[input].text) != 0;

	if (!is_new && status->is_set == (value != NULL) &&
	    strcmp(status->reason ?: "", reason ?: "") == 0)
		return;
	values->items[input] = next;
	status->is_set = value != NULL;
	free(status->reason);
	status->reason = reason ? xstrdup(reason) : NULL;
	values->changed(values->userdata, input, is_new, is_first);
}

void values_set(struct values *values, size_t input, const struct input_value *value)
{
	change(values, input, value, NULL, false);
}

void values_reset(struct values *values, size_t input)
{
	change(values, input, NULL, NULL, false);
}

static void take_reading(struct values *values, size_t input, usec_t now)
{
	struct value_status *status = &values->statuses[input];
	const struct reading *reading = &status->held;
	struct input_value value;
	struct problem problem;

	status->paid_until = MAX(status->paid_until, now) + CHANGE_INTERVAL;
	if (!reading->text)
		change(values, input, NULL, reading->reason, reading->is_first);
	else if (input_parse(&values->inputs->items[input], reading->text, &value, &problem) < 0)
		change(values, input, NULL, problem.text, reading->is_first);
	else if (!value.known)
		change(values, input, NULL, "its source gives an empty text", reading->is_first);
	else
		change(values, input, &value, NULL, reading->is_first);
	reading_clear(&status->held);
	status->is_held = false;
	values->held_count--;
}

void values_report(struct values *values, size_t input, const char *text, const char *reason,
                   bool is_first, usec_t now)
{
	struct value_status *status = &values->statuses[input];

	reading_clear(&status->held);
	status->held = (struct reading){ text ? xstrdup(text) : NULL,
		                         reason ? xstrdup(reason) : NULL, is_first };
	values->held_count += !status->is_held;
	status->is_held = true;
	if (status->paid_until - BURST_TIME <= now)
		take_reading(values, input, now);
}

usec_t values_release(struct values *values, usec_t now)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; values->held_count > 0 && i < values->inputs->count; i++) {
		usec_t due = values->statuses[i].paid_until - BURST_TIME;

		if (values->statuses[i].is_held && due <= now)
			take_reading(values, i, now);
		else if (values->statuses[i].is_held)
			next = MIN(next, due);
	}
	return next;
}
