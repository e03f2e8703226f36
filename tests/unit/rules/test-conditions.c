/* The language of `when`, and what --check says of inputs. */
#include "lib/board/sections/input.h"
#include "tests/unit/config/fixture.h"

#define INPUTS \
	"[input a]\n[input b]\n[input c]\n" \
	"[input phase]\nvalues = idle busy\n" \
	"[input battery]\nrange = 0 200\nhysteresis = 2\n" \
	"[input wan]\nlink = eth0\n" \
	"[input key]\ngpio = gpiochip0:5\n"
#define SECOND USEC_PER_SEC

static struct board *board;
static struct condition *condition;
static struct input_value values[16];
static struct term_state states[CONDITION_MAX_TERMS];
static usec_t next;

static int set_up(void **state UNUSED)
{
	board = board_from(INPUTS);
	return 0;
}

static int tear_down(void **state UNUSED)
{
	condition_free(condition);
	board_free(board);
	return 0;
}

static void begin(const char *text)
{
	struct problem problem;

	condition_free(TAKE(condition));
	if (condition_parse(text, board_inputs(board), false, &condition, &problem) < 0)
		fail_msg("%s: %s", text, problem.text);
	memset(states, 0, sizeof(states));
	for (size_t i = 0; i < board_inputs(board)->count; i++)
		values[i] = input_default(&board_inputs(board)->items[i]);
}

static bool holds_with(const char *settings, usec_t now)
{
	CLEAR_WITH(props_clear) struct props keys = keys_from(settings);
	const struct inputs *inputs = board_inputs(board);
	struct problem problem;

	for (size_t i = 0; i < keys.count; i++) {
		size_t input = inputs_find(inputs, keys.items[i].key, NULL);

		assert_int_equal(input_parse(&inputs->items[input], keys.items[i].value,
		                             &values[input], &problem),
		                 0);
	}
	return condition_evaluate(condition, inputs, values, states, now, &next);
}

TEST(conditions_mean_what_the_manual_says)
{
	/* clang-format off */
	static const struct {
		const char *text, *values;
		bool holds;
	} cases[] = {
		{ "a", "a=yes", true },           { "a", "a=ON", true },
		{ "a", "a=-0.5", true },          { "a", "a=0.0", false },
		{ "a", "a=maybe", false },        { "a", "", false },
		{ "not a", "", true },            { "a is not 1", "", false },
		{ "a != 1", "", false },          { "a < 1", "", false },
		{ "a < 1", "a=word", false },     { "a = 1.0", "a=1", true },
		{ "a is yes", "a=1", true },      { "a is off", "a=no", true },
		{ "a is red", "a=#F00", true },   { "a<=3", "a=3", true },
		{ "a>3", "a=3", false },          { "a >= b", "a=10|b=9", true },
		{ "a is b", "a=1|b=1", false },   { "a is $b", "a=x|b=X", true },
		{ "phase IS Idle", "", true },    { "phase is not busy", "", true },
		{ "battery < 50%", "battery=99", true },
		{ "a is 'not charging'", "a=Not charging", true },
		{ "a is “not charging” and b is ‘x’", "a=Not charging|b=x", true },
		{ "a or b and c", "a=1|b=0|c=0", true },
		{ "(a or b) and c", "a=1|b=0|c=0", false },
		{ "not a and b", "a=1|b=0", false },
		{ "a is x", "a=y or b|b=1", false },
	};
	/* clang-format on */

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		begin(cases[i].text);
		if (holds_with(cases[i].values, 0) != cases[i].holds)
			fail_msg("%s, with %s", cases[i].text, cases[i].values);
	}
}

TEST(for_counts_from_when_its_own_operand_came_true)
{
	begin("a and not b for 10s");
	assert_false(holds_with("a=no|b=no", 1 * SECOND));
	assert_int_equal(next, 11 * SECOND);
	assert_false(holds_with("a=yes", 11 * SECOND - 1));
	assert_true(holds_with("", 11 * SECOND));
	assert_int_equal(next, USEC_NEVER);
	assert_false(holds_with("b=yes", 12 * SECOND));
	assert_false(holds_with("b=no", 13 * SECOND));
	assert_int_equal(next, 23 * SECOND);
}

TEST(hysteresis_keeps_a_comparison_true_near_its_limit)
{
	begin("battery < 15");
	assert_false(holds_with("battery=15", 0));
	assert_true(holds_with("battery=14", 0));
	assert_true(holds_with("battery=16", 0));
	assert_false(holds_with("battery=17", 0));
	assert_false(holds_with("battery=15", 0));
}

TEST(samples_matter_only_while_they_could_decide)
{
	begin("wan and wan.traffic > 0");
	assert_false(holds_with("wan=no", 0));
	assert_false(condition_could_hold(condition, board_inputs(board), states));
	assert_false(holds_with("wan=yes", 0));
	assert_true(condition_could_hold(condition, board_inputs(board), states));
}

TEST(an_explanation_has_each_value)
{
	begin("battery < 15 and not (a or b>c)");
	(void)holds_with("battery=12|b=1|c=2", 0);

	CLEANUP(free) char *text = condition_explain(condition, values);

	assert_string_equal(text, "battery (12) < 15 and not (a (unknown) or b (1)>c (2))");
}

TEST(a_mistake_is_reported_with_its_line_and_word)
{
	static const char *const cases[][2] = {
		{ "when = batery < 5", "unknown input 'batery'; did you mean 'battery'?" },
		{ "when = phase is bussy", "'bussy' is not a value of 'phase'" },
		{ "when = phase < 3", "'phase' is not a number" },
		{ "when = phase", "'phase' alone is never true" },
		{ "when = a > high", "'high' is not a number" },
		{ "when = battery is full", "'full' is not one" },
		{ "when = wan is up", "never 'up'" },
		{ "when = key.click", "'key.click' lasts only an instant" },
		{ "when = a && b", "found '&&'" },
		{ "when = (a or b", "ends where" },
		{ "when = a for 10", "'10'" },
		{ "when = a is 'x", "not closed" },
		{ "when = (((((((((((((((((a)))))))))))))))))", "limit of 16" },
		{ "color = $acent", "unknown input 'acent'" },
		{ "color = $phase", "'phase' can be 'idle'" },
		{ "color = $key.click", "is an event" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(free) char *text = xasprintf("[cue x]\n%s\n" INPUTS, cases[i][0]);

		assert_contains(findings_in(text), "a.ini:2: ");
		assert_contains(findings_in(text), cases[i][1]);
	}
	assert_contains(findings_in("[input x]\nvalues = a b\ndefault = c"),
	                "a.ini:3: default: 'c'");
	assert_contains(findings_in("[input x]\nrange = 5 5"), "two different numbers");
	assert_contains(findings_in("[input and]"), "a word of conditions");
	assert_contains(findings_in("[input a.b]"), "cannot name an input");
	assert_string_equal(findings_in("[cue x]\ndescription = costs $5 or $a\n[input a]"), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(conditions_mean_what_the_manual_says),
		cmocka_unit_test(for_counts_from_when_its_own_operand_came_true),
		cmocka_unit_test(hysteresis_keeps_a_comparison_true_near_its_limit),
		cmocka_unit_test(samples_matter_only_while_they_could_decide),
		cmocka_unit_test(an_explanation_has_each_value),
		cmocka_unit_test(a_mistake_is_reported_with_its_line_and_word),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
