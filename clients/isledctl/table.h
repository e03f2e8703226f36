/* Aligned columns. Cells are added from left to right, and a full row opens the next. */
#pragma once

#include "clients/isledctl/output.h"

struct table {
	const char *const *headings; /* ends in NULL. One that starts with '>' is aligned right */
	bool headless;
	struct table_cell *cells;
	size_t count;
};

#define TABLE(name, ...) \
	CLEAR_WITH(table_clear) \
	struct table name = { .headings = (const char *const[]){ __VA_ARGS__, NULL } }

/* The text is made printable. */
PRINTF_LIKE(3)
void table_add_styled(struct table *table, enum style style, const char *format, ...);
#define table_add(table, ...) table_add_styled((table), STYLE_PLAIN, __VA_ARGS__)

/* A cell for each named field of a record. The names end with NULL. */
__attribute__((sentinel)) void table_add_fields(struct table *table, json_object *record, ...);

/* A dot for each of the first few LEDs, of 3 bytes each. Without colour the cell is empty. */
void table_add_swatches(struct table *table, const uint8_t *rgb, size_t leds);

/* Leaves out a column whose cells are all empty. On a terminal the last column is wrapped. */
void table_print(const struct table *table);

void table_clear(struct table *table);
