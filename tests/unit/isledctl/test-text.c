#include "tests/unit/unit.h"

#include <sys/mman.h>

#include "clients/isledctl/table.h"
#include "clients/isledctl/target.h"

static int real_stdout;

static void capture_stdout(void)
{
	CLEANUP(close) int file = memfd_create("stdout", 0);

	(void)fflush(stdout);
	real_stdout = dup(STDOUT_FILENO);
	assert_int_equal(dup2(file, STDOUT_FILENO), STDOUT_FILENO);
	output_setup();
}

static void assert_printed(const char *expected)
{
	char text[256] = "";

	(void)fflush(stdout);

	ssize_t length = pread(STDOUT_FILENO, text, sizeof(text) - 1, 0);

	assert_int_equal(dup2(real_stdout, STDOUT_FILENO), STDOUT_FILENO);
	(void)close(real_stdout);
	assert_true(length > 0);
	assert_string_equal(text, expected);
}

TEST(tables_align_by_columns_and_print_only_text)
{
	TABLE(table, "NAME", "UNUSED", ">N", "NOTE");

	static const char *const cells[] = {
		"電源灯", "", "1", "\033[2J%s", "e\u0301te\u0301", "", "100", "",
	};

	capture_stdout();
	for (size_t i = 0; i < ARRAY_SIZE(cells); i++)
		table_add(&table, "%s", cells[i]);
	table_print(&table);
	assert_printed("NAME      N  NOTE\n"
	               "電源灯    1  ?[2J%s\n"
	               "e\u0301te\u0301     100\n");
}

TEST(json_escapes_whatever_a_terminal_would_obey)
{
	CLEANUP(json_object_put) json_object *text = json_object_new_string("é/\033\n\x7f\xc2\x9b");

	capture_stdout();
	output_json(text);
	assert_printed("\"é/\\u001b\\n\\u007f\\u009b\"\n");
}

TEST(runs_of_leds_become_ranges)
{
	CLEANUP(json_object_put)
	json_object *names = json_tokener_parse(
		"['a.9', 'a.10', 'a.11', 'b.12', 'power', 'a.3', 'a.2', 'a.5', 'c.01', 'c.02']");
	CLEANUP(free) char *target = target_abbreviate(names);

	assert_string_equal(target, "a.9-11 b.12 power a.3-2 a.5 c.01 c.02");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(tables_align_by_columns_and_print_only_text),
		cmocka_unit_test(json_escapes_whatever_a_terminal_would_obey),
		cmocka_unit_test(runs_of_leds_become_ranges),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
