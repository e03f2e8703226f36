#include "tests/fuzz/fixture.h"

#include <string.h>

static struct board *load(const char *file)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	struct board *board = NULL;
	int r = board_load(file, &report, &board);

	if (r < 0)
		report_log(&report);
	REQUIRE(r >= 0);
	return board;
}

const struct board *fixture_board(void)
{
	static struct board *board;

	return board ?: (board = load("tests/fuzz/boards/first.ini"));
}

const struct board *fixture_edited_board(void)
{
	static struct board *board;

	return board ?: (board = load("tests/fuzz/boards/edited.ini"));
}

char *fixture_text(const uint8_t *bytes, size_t size)
{
	CLEANUP(free) char *text = xstrndup((const char *)bytes, size);

	return text_is_utf8(text) ? TAKE(text) : NULL;
}

static bool is_share(float part)
{
	return part >= 0 && part <= 1.0001F;
}

void require_colors(const struct color *colors, size_t count)
{
	for (size_t i = 0; i < count; i++)
		REQUIRE(is_share(colors[i].r) && is_share(colors[i].g) && is_share(colors[i].b));
}

void require_explanation(const struct problem *problem)
{
	REQUIRE(problem->text[0] && text_is_printable(problem->text));
}

void require_printable(const struct report *report)
{
	for (size_t i = 0; i < report->count; i++)
		REQUIRE(text_is_printable(report->findings[i].text));
}

void require_same_text(const char *before, const char *after)
{
	if (strcmp(before, after) != 0)
		(void)fprintf(stderr, "Before:\n%s\nAfter:\n%s\n", before, after);
	REQUIRE(strcmp(before, after) == 0);
}
