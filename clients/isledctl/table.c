#include "clients/isledctl/table.h"

#include <limits.h>
#include <string.h>

#include "lib/util/text.h"

#define GAP 2
#define MAX_SWATCHES 12
#define MIN_WRAPPED_WIDTH 20

struct table_cell {
	char *text;
	int width;
	enum style style;
	bool has_escapes;
};

void table_add_styled(struct table *table, enum style style, const char *format, ...)
{
	char *text = OUTPUT_FORMAT(format);

	*APPEND(table->cells, table->count) =
		(struct table_cell){ .text = text, .width = output_width(text), .style = style };
}

void table_add_fields(struct table *table, json_object *record, ...)
{
	va_list names;

	va_start(names, record);
	for (const char *name; (name = va_arg(names, const char *));)
		table_add(table, "%s", json_text(record, name));
	va_end(names);
}

void table_add_swatches(struct table *table, const uint8_t *rgb, size_t leds)
{
	size_t shown = output_has_color() ? MIN(leds, MAX_SWATCHES) : 0;
	bool more = shown > 0 && shown < leds;
	char text[MAX_SWATCHES * 32] = "";

	for (size_t i = 0; i < shown; i++, rgb += 3) {
		if (rgb[0] || rgb[1] || rgb[2])
			text_append(text, sizeof(text), "\033[38;2;%u;%u;%um●", rgb[0], rgb[1],
			            rgb[2]);
		else
			text_append(text, sizeof(text), "%s○", output_style(STYLE_DIM));
		text_append(text, sizeof(text), "%s", output_style(STYLE_PLAIN));
	}
	if (more)
		text_append(text, sizeof(text), "…");
	*APPEND(table->cells, table->count) = (struct table_cell){ .text = xstrdup(text),
		                                                   .width = (int)shown + more,
		                                                   .has_escapes = true };
}

/* Breaks the text between words, so that it stays between `indent` and `limit`. */
static void print_wrapped(const char *text, int indent, int limit)
{
	CLEANUP(free) char *copy = xstrdup(text);
	int column = indent;

	for (char *rest = copy; rest;) {
		bool first = rest == copy;
		const char *word = strsep(&rest, " ");
		int width = output_width(word);

		if (!first && width >= limit - column) {
			printf("\n%*s", indent, "");
			column = indent;
		} else if (!first) {
			putchar(' ');
			column++;
		}
		(void)fputs(word, stdout);
		column += width;
	}
}

static void print_row(const struct table *table, const struct table_cell *cells, const int *widths,
                      int limit)
{
	int start = 0, printed = 0;

	for (size_t i = 0; table->headings[i]; i++) {
		const struct table_cell *cell = &cells[i];
		int at = start + (table->headings[i][0] == '>' ? widths[i] - cell->width : 0);

		if (widths[i] == 0)
			continue;
		start += widths[i] + GAP;
		if (cell->width == 0)
			continue;
		printf("%*s%s", at - printed, "", cell->style ? output_style(cell->style) : "");
		if (!table->headings[i + 1] && !cell->has_escapes &&
		    limit - at >= MIN_WRAPPED_WIDTH)
			print_wrapped(cell->text, at, limit);
		else
			(void)fputs(cell->text, stdout);
		(void)fputs(cell->style ? output_style(STYLE_PLAIN) : "", stdout);
		printed = at + cell->width;
	}
	putchar('\n');
}

void table_print(const struct table *table)
{
	CLEAR_WITH(table_clear) struct table top = { 0 };
	int limit = INT_MAX, rows;

	for (const char *const *heading = table->headings; *heading; heading++)
		table_add_styled(&top, STYLE_BOLD, "%s", *heading + (**heading == '>'));
	if (top.count == 0 || table->count == 0)
		return;

	CLEANUP(free) int *widths = NEW(int, top.count);

	for (size_t i = 0; i < table->count; i++)
		widths[i % top.count] = MAX(widths[i % top.count], table->cells[i].width);
	if (isatty(STDOUT_FILENO))
		output_size(&limit, &rows);
	if (!table->headless) {
		for (size_t i = 0; i < top.count; i++)
			widths[i] = widths[i] > 0 ? MAX(widths[i], top.cells[i].width) : 0;
		print_row(table, top.cells, widths, limit);
	}
	for (size_t i = 0; i + top.count <= table->count; i += top.count)
		print_row(table, &table->cells[i], widths, limit);
}

void table_clear(struct table *table)
{
	for (size_t i = 0; i < table->count; i++)
		free(table->cells[i].text);
	free(table->cells);
}
