/* Holds the manual's tables of keys to the key table: | `key` | takes | default | meaning | */
#include "lib/board/sections/table.h"
#include "lib/ini/decode.h"
#include "tests/unit/config/fixture.h"

static size_t count_rows(const char *manual)
{
	size_t count = 0;

	for (const char *table = manual; (table = strstr(table, "| key | takes | default |"));
	     table++) {
		const char *end = strstr(table, "\n\n") ?: strchr(table, '\0');

		for (const char *row = table; (row = strstr(row + 1, "\n| `")) && row < end;)
			count++;
	}
	return count;
}

static void check_page(const char *path, const struct key *const *tables)
{
	CLEANUP(free) char *manual = NULL;
	struct problem problem;
	size_t size, keys = 0;

	assert_int_equal(read_file(path, 1 << 20, &manual, &size, &problem), 0);
	for (; *tables; tables++) {
		for (const struct key *key = *tables; key->name; key++, keys++) {
			char takes[256];

			key_describe(key, takes, sizeof(takes));

			CLEANUP(free)
			char *fallback = key->fallback
			                         ? xasprintf("`%s`", key->fallback)
			                         : xstrdup(key->required ? "required" : "none");
			CLEANUP(free)
			char *row = xasprintf("| `%s` | %s | %s |", key->name, takes, fallback);

			if (!strstr(manual, row))
				fail_msg("%s lacks the row %s", path, row);
		}
	}
	assert_int_equal(count_rows(manual), keys);
}

TEST(the_configuration_page_has_every_key_and_no_other)
{
	const struct key *tables[64] = { NULL }, *table;
	size_t count = 0;

	for (size_t type = 0; type < section_type_count; type++) {
		for (size_t i = 0; (table = section_key_table(section_types[type], i)); i++) {
			bool skip = table == effect_keys(NULL);

			/* Models share tables, and the page has each once. */
			for (size_t other = 0; other < count; other++)
				skip |= tables[other] == table;
			assert_true(count + 1 < ARRAY_SIZE(tables));
			if (!skip)
				tables[count++] = table;
		}
	}
	check_page("docs/configuration.md", tables);
}

TEST(the_effects_page_has_every_key_and_no_other)
{
	check_page("docs/effects.md", (const struct key *[]){ effect_keys(NULL), NULL });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_configuration_page_has_every_key_and_no_other),
		cmocka_unit_test(the_effects_page_has_every_key_and_no_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
