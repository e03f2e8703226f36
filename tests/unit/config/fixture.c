#include "tests/unit/config/fixture.h"

static char findings[65536];

static struct board *build(const void *bytes, size_t size, const char *second)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	struct document document = { 0 };
	struct board *board = NULL;

	document_add_folder(&document, "config/effects", &report);
	document_add_folder(&document, "config/palettes", &report);
	document_add_folder(&document, "config/boards/by-name", &report);
	document_add_text(&document, "a.ini", bytes, size, &report);
	if (second)
		document_add_text(&document, "b.ini", second, strlen(second), &report);

	int r = board_build(&document, &report, &board);

	findings[0] = '\0';
	for (size_t i = 0; i < report.count; i++)
		text_append(findings, sizeof(findings), "%s\n", report.findings[i].text);
	return r < 0 ? NULL : board;
}

static struct board *must_be_good(struct board *board)
{
	if (!board) {
		fail_msg("%s", findings);
		abort();
	}
	return board;
}

struct board *board_from_bytes(const void *bytes, size_t size)
{
	return must_be_good(build(bytes, size, NULL));
}

struct board *board_from_two(const char *first, const char *second)
{
	return must_be_good(build(first, strlen(first), second));
}

struct board *board_from(const char *text)
{
	return board_from_two(text, NULL);
}

const char *findings_in_bytes(const void *bytes, size_t size)
{
	board_free(build(bytes, size, NULL));
	return findings;
}

const char *findings_in(const char *text)
{
	return findings_in_bytes(text, strlen(text));
}

struct props keys_from(const char *text)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	CLEANUP(free) char *copy = xstrdup(text);
	char *rest = copy;

	for (char *pair; (pair = strsep(&rest, "|")) && *pair;) {
		const char *key = strsep(&pair, "=");

		props_set(&keys, &(struct prop){ .key = key, .value = pair });
	}
	return props_copy(&keys);
}
