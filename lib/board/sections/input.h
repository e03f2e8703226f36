/* [input], and the `when` key of other sections. */
#pragma once

#include "lib/board/builder.h"
#include "lib/rules/condition.h"
#include "lib/sources/source-config.h"

#define MAX_INPUTS 1024

struct board_inputs {
	struct inputs inputs;
	struct source_config *sources; /* by section */
	size_t section_count;
};

static inline const struct board_inputs *board_input_sections(const struct board *board)
{
	return document_list(&board->document, "input")->data;
}

static inline const struct inputs *board_inputs(const struct board *board)
{
	return &board_input_sections(board)->inputs;
}

/* The index of a part of a section's input. The section's source must have that part. */
size_t board_input_part(const struct board *board, size_t section, enum source_part part);

/* The type of a `when` key. It fills a const char *. */
extern const struct key_type key_condition;

/* From link() on: parses the section's `when`. NULL if it has none, or a mistake was reported. */
struct condition *builder_parse_condition(struct builder *builder, const struct section *section,
                                          bool allow_events);
