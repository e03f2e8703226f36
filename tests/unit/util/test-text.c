#include "lib/util/log.h"
#include "lib/util/text.h"
#include "tests/unit/unit.h"

TEST(long_text_is_cut_between_characters)
{
	char buffer[5];

	text_format(buffer, sizeof(buffer), "%s", "abcΩ");
	assert_string_equal(buffer, "abc");
	text_format(buffer, sizeof(buffer), "%s", "abΩc");
	assert_string_equal(buffer, "abΩ");
}

TEST(an_excerpt_shows_its_cut)
{
	char text[128] = "", expected[128] = "";

	for (int i = 0; i < 30; i++) {
		text_append(text, sizeof(text), "灯");
		text_append(expected, sizeof(expected), "%s", i < 26 ? "灯" : i == 26 ? "…" : "");
	}
	assert_string_equal(EXCERPT(text), expected);
	assert_string_equal(EXCERPT("灯"), "灯");
}

TEST(only_what_dbus_carries_is_utf8)
{
	assert_true(text_is_utf8("Küche 灯 💡"));
	assert_false(text_is_utf8("K\xfc"));
	assert_false(text_is_utf8("\xc0\xaf"));
	assert_false(text_is_utf8("\xed\xa0\x80"));
	assert_false(text_is_utf8("\xef\xbf\xbf"));
}

TEST(escapes_are_made_harmless)
{
	char text[] = "a\x1b[2J\tü\xc2\x9b\n";

	text_sanitize(text);
	assert_string_equal(text, "a?[2J ü???");
}

TEST(case_is_ignored_beyond_ascii)
{
	assert_true(text_equal("KÜCHE", "küche"));
	assert_true(text_equal("ЛАМПА", "лампа"));
	assert_true(text_equal("ŁÓDŹ", "łódź"));
	assert_true(text_equal("KU\u0308CHE", "küche"));
	assert_true(text_equal("\u0438\u0306", "Й"));
	assert_false(text_equal("ku\u0308che", "kuche"));
	assert_false(text_equal("kuche", "küche"));
}

TEST(the_nearest_word_is_suggested)
{
	static const char *const known[] = { "colors", "color", "low", "max-current", "küche" };
	static const char *const cases[][2] = {
		{ "colour", "color" },
		{ "coolrs", "colors" },
		{ "olw", "low" },
		{ "lo", "low" },
		{ "MaxCurent", "max-current" },
		{ "kuche", "küche" },
		{ "foo", "" },
		{ "banana", "" },
		{ "", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct suggestion suggestion = { .word = cases[i][0] };

		for (size_t j = 0; j < ARRAY_SIZE(known); j++)
			suggestion_offer(&suggestion, known[j]);
		assert_string_equal(suggestion.best ?: "", cases[i][1]);
	}
}

TEST(a_source_logs_five_times_a_minute)
{
	struct log_limit limit = { 0 };
	int allowed = 0;

	for (int second = 0; second < 120; second++)
		allowed += log_limit_allows(&limit, second * USEC_PER_SEC);
	assert_int_equal(allowed, 10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(long_text_is_cut_between_characters),
		cmocka_unit_test(an_excerpt_shows_its_cut),
		cmocka_unit_test(only_what_dbus_carries_is_utf8),
		cmocka_unit_test(escapes_are_made_harmless),
		cmocka_unit_test(case_is_ignored_beyond_ascii),
		cmocka_unit_test(the_nearest_word_is_suggested),
		cmocka_unit_test(a_source_logs_five_times_a_minute),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
