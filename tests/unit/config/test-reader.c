/* Files as people save them. */
#include <uchar.h>

#include "lib/board/sections/cue.h"
#include "lib/board/sections/effect.h"
#include "tests/unit/config/fixture.h"

/* Every spelling below is of this board. */
static void expect_kitchen(const void *bytes, size_t size)
{
	CLEANUP(board_free) struct board *board = board_from_bytes(bytes, size);
	const struct board_chip *chip = &board->chips[0];

	assert_true(text_equal(chip->name, "küche"));
	assert_string_equal(chip->model->name, "is31fl3216");
	assert_int_equal(chip->settings.address, 0x74);
	assert_true(chip->settings.max_current == 10e3);
	assert_int_equal(board->zones[0].leds.count, 3);
	assert_string_equal(props_get(&board->zones[0].base.keys, "colors"), "#ff8800 #00f");
}

#define KITCHEN(u, end) \
	"[chip k" u "che]" end "model = is31fl3216" end "bus = 1" end "address = 0x74" end \
	"max-current = 10mA" end "[zone z]" end "leds = k" u "che.1-3" end \
	"colors = #ff8800 #00f" end

TEST(encodings_and_line_ends_do_not_matter)
{
	static const char *const texts[] = {
		KITCHEN("ü", "\n"),
		"\ufeff" KITCHEN("ü", "\r\n"),
		KITCHEN("ü", "\r"),
		KITCHEN("\374", "\r\n"),
		"; caf\351\n" KITCHEN("ü", "\n"),
		KITCHEN("ü", " \t\n\n") "\x1a",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		expect_kitchen(texts[i], strlen(texts[i]));
}

TEST(wide_encodings_are_read_with_or_without_a_mark)
{
	static const char16_t narrow[] = u"\ufeff; 💡\r\n" KITCHEN("ü", "\r\n");
	static const char32_t wide[] = U"\ufeff; 💡\n" KITCHEN("ü", "\n");
	char swapped[sizeof(narrow)];

	for (size_t i = 0; i < sizeof(narrow); i++)
		swapped[i] = ((const char *)narrow)[i ^ 1];
	for (size_t mark = 0; mark <= 2; mark += 2) {
		expect_kitchen((const char *)narrow + mark, sizeof(narrow) - 2 - mark);
		expect_kitchen(swapped + mark, sizeof(narrow) - 2 - mark);
	}
	expect_kitchen(wide, sizeof(wide) - 4);
}

TEST(spelling_does_not_matter)
{
	static const char text[] = "  [ CHIP  Küche ]  # the one by the sink\n"
				   "\tMODEL: IS31FL3216A ; a note\n"
				   "  Bus=1 # another\n"
				   "  address = \"74h\" ; quoted\n"
				   "  max_current = “10\u00a0mA”\n"
				   "[Zone z]\n"
				   "  leds = KÜCHE.1,\n"
				   "    ; between the lines\n"
				   "    #2 is next\n"
				   "\n"
				   "    küche.2 'küche.3' # the last\n"
				   "  colors =\n"
				   "    #ff8800 # orange\n"
				   "    # and then\n"
				   "    #00f ; blue";

	expect_kitchen(text, strlen(text));
}

TEST(quotes_protect_what_would_be_a_comment)
{
	CLEANUP(board_free)
	struct board *board =
		board_from("[effect e]\ntype = solid\ndescription = \"a ; b # c\" ; d\n"
	                   "[effect f]\ntype = solid\ndescription = it's a;b#c \"so\" 100%s\n");
	struct problem problem;

	assert_string_equal(
		props_get(&board_find_effect(board, "e", &problem)->keys, "description"),
		"a ; b # c");
	assert_string_equal(
		props_get(&board_find_effect(board, "f", &problem)->keys, "description"),
		"it's a;b#c \"so\" 100%s");
}

TEST(a_line_may_have_16_kib)
{
	CLEANUP(free)
	char *fits = xasprintf(BAR "[zone z]\nleds = bar.1%*s\n;%*s ghost=1\n", 16384 - 12, "bar.2",
	                       16000, "");
	CLEANUP(free)
	char *over = xasprintf(BAR "[zone z]\nleds = bar.1%*s\n", 16384 - 11, "bar.2");
	CLEANUP(board_free) struct board *board = board_from(fits);

	assert_int_equal(board->zones[0].leds.count, 2);
	assert_contains(findings_in(over), "a.ini:6: this line is longer than the limit of 16 KiB");
}

/* The cut moves over every place in a name and a text that have blanks and wide characters. */
TEST(what_is_too_long_for_inih_arrives_whole)
{
	for (int padding = 0; padding < 220; padding++) {
		CLEANUP(free)
		char *text = xasprintf(
			"[cue %*sküche-ü]\ndescription%*s= \"%0*d ü  a ; b\" ; c\ncolors=%*s#00f\n",
			padding, "", 3 * (padding % 2) * padding, "", padding + 1, 0, padding, "");
		CLEANUP(free) char *expected = xasprintf("%0*d ü  a ; b", padding + 1, 0);
		CLEANUP(board_free) struct board *board = board_from(text);

		assert_string_equal(board_cues(board)->items[0].name, "küche-ü");
		assert_string_equal(props_get(&board_cues(board)->items[0].keys, "description"),
		                    expected);
		assert_string_equal(props_get(&board_cues(board)->items[0].keys, "colors"), "#00f");
	}
}

TEST(broken_syntax_is_reported_line_by_line)
{
	const char *findings = findings_in(
		"fps = 30\n[daemon\nfps = 30\n[daemon] fps = 30\n[daemon]\nfps 30\n= 3\n"
		"fps = 30\n  60\n[chipp a]\n[chip]\n[audio x]\n[zone a b]\n");

	assert_contains(findings, "a.ini:1: 'fps' comes before any section; put a [daemon] line");
	assert_contains(findings, "a.ini:2: this section lacks its closing ']'");
	assert_contains(findings, "a.ini:4: 'fps = 30' follows the section's ']'");
	assert_contains(findings, "a.ini:6: 'fps 30' is not 'key = value'");
	assert_contains(findings, "a.ini:7: '= 3' is not");
	assert_contains(findings, "a.ini:9: '60' is not");
	assert_contains(findings,
	                "a.ini:10: unknown kind of section 'chipp'; did you mean 'chip'?");
	assert_contains(findings, "a.ini:11: this section needs a name");
	assert_contains(findings, "a.ini:12: [audio] takes no name");
	assert_contains(findings, "a.ini:13: the name 'a b' has a blank");
}

TEST(a_misspelt_key_does_not_continue_a_list)
{
	assert_contains(findings_in(BAR "[zone z]\n  leds = bar\n  efect = blink\n"),
	                "a.ini:7: unknown key 'efect'; did you mean 'effect'?");
}

TEST(what_is_not_text_is_refused)
{
	static const char nul[] = "[daemon]\nfps = 3\0000\n";

	assert_contains(findings_in_bytes(nul, sizeof(nul) - 1), "a.ini:2: a NUL byte");
	assert_contains(findings_in_bytes("\xff\xfe[\0d", 5), "half a character");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(encodings_and_line_ends_do_not_matter),
		cmocka_unit_test(wide_encodings_are_read_with_or_without_a_mark),
		cmocka_unit_test(spelling_does_not_matter),
		cmocka_unit_test(quotes_protect_what_would_be_a_comment),
		cmocka_unit_test(a_line_may_have_16_kib),
		cmocka_unit_test(what_is_too_long_for_inih_arrives_whole),
		cmocka_unit_test(broken_syntax_is_reported_line_by_line),
		cmocka_unit_test(a_misspelt_key_does_not_continue_a_list),
		cmocka_unit_test(what_is_not_text_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
