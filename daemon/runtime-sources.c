#include "daemon/runtime-sources.h"

#include "lib/board/sections/input.h"

void runtime_sources_configure(struct sources *sources, const struct board *board)
{
	const struct board_inputs *sections = board_input_sections(board);
	CLEANUP(free) struct source_request *requests = NULL;

	requests = NEW(struct source_request, sections->section_count);
	for (size_t i = 0; i < sections->section_count; i++)
		requests[i] = (struct source_request){ sections->inputs.items[i].name,
			                               sections->sources[i] };
	sources_configure(sources, board, requests, sections->section_count);
}

void runtime_sources_update(struct sources *sources, const struct board *board,
                            const struct rules *rules)
{
	const struct board_inputs *sections = board_input_sections(board);

	for (size_t i = sections->section_count; i < sections->inputs.count; i++) {
		const struct input *input = &sections->inputs.items[i];
		int part = source_part_find(sections->sources[input->whole].kind, input->part);

		sources_want(sources, input->whole, part, rules_want_input(rules, i));
	}
}
