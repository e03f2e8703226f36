/* A condition on the first line, and then a value for each input in turn. */
#include <string.h>

#include "lib/rules/condition.h"
#include "lib/rules/reference.h"
#include "lib/value/color-value.h"
#include "tests/fuzz/fixture.h"

static const char *phases[] = { "idle", "busy" };
static struct input items[] = {
	{ .name = "a" },
	{ .name = "b-2", .kind = INPUT_NUMBER, .range = { true, 0, 100 }, .hysteresis = 2 },
	{ .name = "phase", .values = phases, .value_count = 2 },
	{ .name = "wan", .kind = INPUT_BOOLEAN },
	{ .name = "wan.traffic", .kind = INPUT_NUMBER, .is_sampled = true },
	{ .name = "key.click", .kind = INPUT_EVENT },
};

static const struct input_value *look_up(const void *values, size_t input)
{
	return &((const struct input_value *)values)[input];
}

/* However odd a value is, it fills a list of colours with one colour, a name, or not at all. */
static void fill_colors(const struct inputs *inputs, const struct input_value *values)
{
	static const struct key colors = { "colors", .type = &key_colors };
	CLEANUP(free) char *text = NULL;
	struct problem problem = { "" };
	struct palette palette;

	if (references_fill(&colors, "$a", inputs, look_up, values, &text, &problem) < 0) {
		require_explanation(&problem);
		return;
	}
	REQUIRE(!strpbrk(text, " \t,"));
	if (palette_parse(text, PALETTE_FRAME, &palette, &problem) >= 0) {
		REQUIRE(palette.count == 1 && !palette.stops[0].is_color_key);
		free(palette.stops);
	}
}

static void run(const struct condition *condition, const struct inputs *inputs, char *lines)
{
	CLEANUP(free) struct term_state *states = NEW(struct term_state, condition->term_count);
	struct input_value values[ARRAY_SIZE(items)];
	struct problem problem = { "" };
	usec_t now = 0, next;

	for (size_t i = 0; i < ARRAY_SIZE(items); i++)
		values[i] = input_default(&items[i]);
	for (size_t turn = 0; lines; turn++, now += USEC_PER_SEC) {
		size_t input = turn % ARRAY_SIZE(items);

		if (input_parse(&items[input], strsep(&lines, "\n"), &values[input], &problem) < 0)
			require_explanation(&problem);

		bool holds = condition_evaluate(condition, inputs, values, states, now, &next);
		CLEANUP(free) char *explained = condition_explain(condition, values);

		REQUIRE(next > now);
		REQUIRE(condition_evaluate(condition, inputs, values, states, now, &next) == holds);
		REQUIRE(!holds || condition_could_hold(condition, inputs, states));
		REQUIRE(text_is_printable(explained));
		fill_colors(inputs, values);
	}
}

bool fuzz_condition(const uint8_t *bytes, size_t size)
{
	CLEANUP(free) char *text = fixture_text(bytes, size);
	CLEANUP(condition_free) struct condition *condition = NULL;
	struct inputs inputs = { items, .count = ARRAY_SIZE(items) };
	struct problem problem = { "" };
	char *lines = text;

	if (!text)
		return false;
	for (size_t i = 0; i < inputs.count; i++)
		(void)names_add(&inputs.names, (struct name){ items[i].name, 0, i });
	if (condition_parse(strsep(&lines, "\n"), &inputs, true, &condition, &problem) < 0)
		require_explanation(&problem);
	else
		run(condition, &inputs, lines);
	names_clear(&inputs.names);
	return condition != NULL;
}
