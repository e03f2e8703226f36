/* The rules over the engine, on a clock that the test moves. tests/system has the rest. */
#include "lib/board/sections/input.h"
#include "lib/engine/rules/rules.h"
#include "tests/unit/engine/stage.h"

static struct rules *rules;
static usec_t due;

static void step(usec_t time)
{
	stage_run(time);
	due = rules_step(rules, stage.now);
	stage_step();
}

static void begin(const char *ini)
{
	stage_begin(ini);
	rules = rules_new(stage.board, stage.engine);
	step(0);
}

static int tear_down(void **state)
{
	rules_free(TAKE(rules));
	return stage_teardown(state);
}

static size_t input(const char *name)
{
	return inputs_find(board_inputs(stage.board), name, NULL);
}

static void set(const char *name, const char *value)
{
	assert_int_equal(rules_set_input(rules, input(name), value, &stage.problem), 0);
	step(0);
}

TEST(a_duration_runs_from_when_the_condition_comes_true)
{
	begin(NINE "[input a]\n[cue x]\nwhen = a for 1s\nduration = 2s\n");
	set("a", "yes");
	assert_int_equal(due, stage.now + 1000 * MS);
	step(999 * MS);
	assert_true(light(0, 1) == 0);
	step(1 * MS);
	set("a", "no");
	step(1999 * MS);
	assert_true(light(0, 1) > 0);
	step(2 * MS);
	assert_true(light(0, 1) == 0);

	set("a", "yes");
	set("a", "no");
	assert_int_equal(due, USEC_NEVER);
}

TEST(a_flood_from_a_source_is_thinned_and_its_last_value_arrives)
{
	unsigned changes = 0;

	begin(NINE "[input a]\nfile = /run/a\n");
	for (int i = 1; i <= 1000; i++) {
		char text[16];

		text_format(text, sizeof(text), "%d", i);
		rules_report(rules, 0, text, NULL, false, stage.now);
		changes += rules_take_changes(rules) != 0;
	}
	assert_in_range(changes, 200, 201);
	step(0);
	step(due - stage.now);
	assert_string_equal(rules_values(rules)[0].text, "1000");
	assert_int_equal(due, USEC_NEVER);
}

TEST(a_value_from_a_source_that_a_key_cannot_take_hides_the_cue)
{
	begin(NINE "[input a]\nfile = /run/a\n[cue x]\nwhen = a is not 0\ncolor = $a\n");
	rules_report(rules, 0, "nonsense", NULL, true, stage.now);
	step(0);
	assert_true(light(0, 1) == 0);
	assert_contains(rules_cue_status(rules, 0).hindrance, "'nonsense'");
	rules_report(rules, 0, "white", NULL, false, stage.now);
	step(0);
	assert_true(light(0, 1) > 0);
}

TEST(traffic_is_wanted_only_while_its_cue_is_in_sight)
{
	begin(NINE "[input wan]\nlink = eth0\nrange = 0 1000\n"
	           "[cue x]\nwhen = wan\nbrightness = $wan.traffic\n");
	assert_false(rules_want_input(rules, input("wan.traffic")));
	rules_report(rules, input("wan"), "yes", NULL, true, stage.now);
	rules_report(rules, input("wan.traffic"), "500", NULL, true, stage.now);
	step(0);
	assert_true(rules_want_input(rules, input("wan.traffic")));
	play("cover", "all", "solid", "priority=90");
	step(0);
	assert_false(rules_want_input(rules, input("wan.traffic")));
}

static unsigned firings[2];

/* Watch 0 sets `a` to no, and watch 1 sets it to yes. */
static void on_watch(void *userdata UNUSED, size_t index, bool holds, bool at_start,
                     usec_t now UNUSED)
{
	if (!holds || at_start)
		return;
	firings[index]++;
	assert_int_equal(rules_set_input(rules, input("a"), index ? "yes" : "no", &stage.problem),
	                 0);
}

static void watch_two(const char *first, const char *second, struct condition *conditions[2])
{
	begin(NINE "[input a]\n[input key]\ngpio = gpiochip0:5\n");
	for (size_t i = 0; i < 2; i++) {
		assert_int_equal(condition_parse(i ? second : first, board_inputs(stage.board),
		                                 true, &conditions[i], &stage.problem),
		                 0);
		rules_watch(rules, "scene", conditions[i], on_watch, NULL, i);
		firings[i] = 0;
	}
	step(0);
}

TEST(a_circle_is_cut_even_if_it_goes_through_a_timer)
{
	static const char *const texts[] = { "a", "a for 1ms" };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct condition *conditions[2];

		rules_free(TAKE(rules));
		watch_two(texts[i], "not a", conditions);
		set("a", "yes");
		for (int steps = 0; steps < 1000 && due != USEC_NEVER; steps++)
			step(due - stage.now);
		assert_int_equal(due, USEC_NEVER);
		assert_int_equal(firings[0], 32);
		condition_free(conditions[0]);
		condition_free(conditions[1]);
	}
}

TEST(one_click_does_not_also_fire_the_scene_that_it_enables)
{
	struct condition *conditions[2];

	watch_two("key.click and a", "key.click and not a", conditions);
	rules_fire_event(rules, input("key.click"), stage.now);
	assert_string_equal(rules_values(rules)[input("a")].text, "yes");
	rules_fire_event(rules, input("key.click"), stage.now);
	assert_string_equal(rules_values(rules)[input("a")].text, "no");
	assert_int_equal(firings[0] + firings[1], 2);
	condition_free(conditions[0]);
	condition_free(conditions[1]);
}

#define CASE(test) cmocka_unit_test_teardown(test, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(a_duration_runs_from_when_the_condition_comes_true),
		CASE(a_flood_from_a_source_is_thinned_and_its_last_value_arrives),
		CASE(a_value_from_a_source_that_a_key_cannot_take_hides_the_cue),
		CASE(traffic_is_wanted_only_while_its_cue_is_in_sight),
		CASE(a_circle_is_cut_even_if_it_goes_through_a_timer),
		CASE(one_click_does_not_also_fire_the_scene_that_it_enables),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
