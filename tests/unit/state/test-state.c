#include <errno.h>

#include "daemon/state/format.h"
#include "daemon/state/throttle.h"
#include "lib/ini/decode.h"
#include "tests/unit/engine/stage.h"

#define BOARD NINE RGB BAR "gpio-outputs = 14:high 15 16:high\n"
#define SECOND USEC_PER_SEC

static size_t warnings;

static int restore(const char *text, size_t size)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	int r = state_restore(ENGINE_ALONE(stage.engine), "state.ini", text, size, stage.now,
	                      &report, &stage.problem);

	warnings = report.count;
	stage_step();
	return r;
}

static void restart(const char *ini)
{
	CLEANUP(free) char *saved = state_format(ENGINE_ALONE(stage.engine));

	stage_begin(ini);
	assert_int_equal(restore(saved, strlen(saved)), 0);
}

static char *first_format(void)
{
	char *text = NULL;
	size_t size;

	assert_int_equal(
		read_file("tests/unit/state/version-1.ini", 1 << 20, &text, &size, &stage.problem),
		0);
	return text;
}

TEST(the_first_format_opens_whole)
{
	CLEANUP(free) char *text = first_format();

	stage_begin(BOARD);
	assert_int_equal(restore(text, strlen(text)), 0);
	assert_int_equal(warnings, 0);
	stage_run(100 * MS);
	assert_string_equal(shades(), "009900009");

	struct chip_view bar = engine_view(stage.engine, 1);
	CLEANUP(free) char *again = state_format(ENGINE_ALONE(stage.engine));

	assert_true(!bar.controls.power && bar.controls.brightness == 40);
	assert_int_equal(sim_get_register(stage.chips[1].model, 0, 0x06) & 0xe0, 0x60);
	assert_non_null(strstr(again, "version = 2"));
	strstr(again, "version = 2")[strlen("version = ")] = '1';
	assert_string_equal(again, text);
}

TEST(any_text_comes_back_as_it_was)
{
	static const char *const texts[] = { "a\n[end]\n", "“q” \"",   "x\u00a0y\u2212\ufeff",
		                             "\\x41",      "; #fff #", "'a'" };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		CLEANUP(free) char *keys = xasprintf("description=%s", texts[i]);

		stage_begin(BOARD);
		base("all", "solid", keys);
		restart(BOARD);
		assert_string_equal(
			props_get(&engine_base_of(stage.engine, 0)->request.keys, "description"),
			texts[i]);
	}
}

TEST(a_file_cut_anywhere_restores_nothing)
{
	CLEANUP(free) char *text = first_format();

	stage_begin(BOARD);
	for (size_t size = 0; size < strlen(text) - 1; size++)
		assert_int_equal(restore(text, size), -EBADMSG);
	assert_int_equal(restore("\0\0\0\0\0\0\0\0", 8), -EBADMSG);
	assert_int_equal(restore("[state]\nversion = 3\n", 20), -EPROTO);
	assert_string_equal(shades(), "000000000");
}

TEST(a_bad_entry_costs_only_itself)
{
	static const char text[] =
		"[state]\nversion = 1\n[master]\nbrightness = 900\n"
		"[base]\ntarget = nine.1\neffect = solid\nkey.color red\n"
		"[base]\ntarget = nine.2\neffect = solid\nkey.color = nocolour\n"
		"[bxse\ntarget = all\n[chip]\npower = off\n"
		"[base]\ntarget = nine.3\neffect = solid\nkey.color = blue\n[end]\n";

	stage_begin(BOARD);
	assert_int_equal(restore(text, strlen(text)), 0);
	assert_string_equal(shades(), "000000009");
	assert_int_equal(warnings, 5);
}

TEST(what_is_absent_today_is_kept)
{
	stage_begin(BOARD "[effect mine]\ntype = solid\ncolor = red\n");
	base("all", "solid", "");
	base("nine.1", "mine", "");
	set_brightness("bar", 50);

	restart(NINE RGB);
	base("nine.2-3", "solid", "color=blue");
	assert_string_equal(shades(), "999009009");

	restart(BOARD "[effect mine]\ntype = solid\ncolor = red\n");
	assert_string_equal(shades(), "900009009");
	assert_near(light(1, 1), FULL * 0.2176, FULL / 255);
}

TEST(only_what_a_user_set_is_saved)
{
	stage_begin(NINE RGB "[zone z]\nleds = nine\ncolor = red\n");
	base("nine.1", "solid", "color=lime|fade=1h");
	play("l", "all", "solid", "");
	restart(NINE RGB "[zone z]\nleds = nine\ncolor = blue\n");
	assert_string_equal(shades(), "090009009");
	engine_reset(stage.engine, stage.now);
	stage_step();
	assert_string_equal(shades(), "009009009");
}

TEST(a_base_set_again_changes_the_file_only_if_it_changes_the_light)
{
	stage_begin(BOARD);
	base("nine.1-2", "solid", "color=red");
	base("nine.3", "solid", "color=blue");

	CLEANUP(free) char *before = state_format(ENGINE_ALONE(stage.engine));

	base("nine.1-2", "solid", "color=red");

	CLEANUP(free) char *after = state_format(ENGINE_ALONE(stage.engine));

	assert_string_equal(after, before);
	base("nine.2", "solid", "color=blue");
	base("nine.1-2", "solid", "color=red");
	restart(BOARD);
	assert_string_equal(shades(), "900900009");
}

TEST(covered_bases_are_forgotten)
{
	size_t count;

	stage_begin(BOARD);
	for (int round = 0; round < 50; round++) {
		base("nine.1 nine.2", "solid", "");
		base("nine.1", "solid", "");
		base("nine.2-3", "solid", "");
	}
	(void)engine_bases(stage.engine, &count);
	assert_int_equal(count, 2);
}

/* Changes the state at an interval, and counts the writes. */
static int writes_during(struct throttle *throttle, usec_t from, usec_t to, usec_t interval)
{
	int writes = 0;

	for (usec_t now = from; now < to; now += 10 * MS) {
		if ((now - from) % interval == 0)
			throttle_changed(throttle, now);
		if (now >= throttle_due(throttle)) {
			throttle_done(throttle, true, now);
			writes++;
		}
	}
	return writes;
}

TEST(a_change_or_a_burst_is_written_within_two_seconds)
{
	struct throttle throttle = { 0 };

	assert_true(throttle_due(&throttle) == USEC_NEVER);
	assert_int_equal(writes_during(&throttle, 0, 2 * SECOND, 5 * SECOND), 1);
	assert_int_equal(writes_during(&throttle, 2 * SECOND, 4 * SECOND, 50 * MS), 1);
	(void)writes_during(&throttle, 4 * SECOND, 600 * SECOND, 50 * MS);
	assert_true(throttle_due(&throttle) <= 601 * SECOND);
}

TEST(an_endless_run_settles_to_a_write_in_thirty_seconds)
{
	static const usec_t intervals[] = { 20 * MS, SECOND, 7 * SECOND };

	for (size_t i = 0; i < ARRAY_SIZE(intervals); i++) {
		struct throttle throttle = { 0 };

		(void)writes_during(&throttle, 0, 140 * SECOND, intervals[i]);
		assert_int_equal(
			writes_during(&throttle, 140 * SECOND, 3140 * SECOND, intervals[i]), 100);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_format_opens_whole),
		cmocka_unit_test(any_text_comes_back_as_it_was),
		cmocka_unit_test(a_file_cut_anywhere_restores_nothing),
		cmocka_unit_test(a_bad_entry_costs_only_itself),
		cmocka_unit_test(what_is_absent_today_is_kept),
		cmocka_unit_test(only_what_a_user_set_is_saved),
		cmocka_unit_test(a_base_set_again_changes_the_file_only_if_it_changes_the_light),
		cmocka_unit_test(covered_bases_are_forgotten),
		cmocka_unit_test(a_change_or_a_burst_is_written_within_two_seconds),
		cmocka_unit_test(an_endless_run_settles_to_a_write_in_thirty_seconds),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
