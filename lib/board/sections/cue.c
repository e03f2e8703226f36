#include "lib/board/sections/cue.h"

#include "lib/board/sections/input.h"
#include "lib/board/sections/placed-effect.h"
#include "lib/board/target.h"

#define MAX_CUED_LEDS 1000000

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct placement, member)
static const struct key keys[] = {
	{ "target", &key_names,     FIELD(target), "all" },
	{ "effect", &key_name,      FIELD(effect), "solid" },
	{ "when",   &key_condition, FIELD(when) },
	{ 0 },
};
/* clang-format on */

static void link_cues(struct builder *builder, struct section_list *list)
{
	struct quota quota = { "the cues", "LEDs", .limit = MAX_CUED_LEDS };
	struct board_cues *cues = list->data;

	*cues = (struct board_cues){ NEW(struct placed_effect, list->count), list->count };
	for (size_t i = 0; i < list->count; i++) {
		CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
		const struct section *section = &list->items[i];
		struct placement placement = { 0 };

		(void)keys_apply(keys, &section->keys, section->origin, &placement,
		                 builder->report);
		if (placement.when && choice_find("startup|sleep|shutdown", section->name) >= 0)
			report_error(
				builder->report, section_key_origin(section, "when"),
				"when: the daemon itself starts '%s'; a cue of another name takes 'when' and 'stays'",
				section->name);
		cues->items[i] = placed_effect_build(builder, section, placement, USE_LAYER);
		builder_resolve(builder, placement.target, section_key_origin(section, "target"),
		                &quota, &leds);
	}
}

static void add_notes(struct builder *builder, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		placed_effect_add_notes(builder, &list->items[i],
		                        &board_cues(builder->board)->items[i]);
}

static void print(struct board_printer *printer, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct placed_effect *cue = &board_cues(printer->board)->items[i];
		CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };

		(void)target_resolve_present(printer->board, cue->target, &leds);
		(void)fprintf(printer->out, "cue %s:\n", cue->name);
		printer->explain(printer, cue, USE_LAYER);
		if (cue->when)
			(void)fprintf(printer->out, "    when = %s\n", cue->when->text);
		(void)fputs("    target =", printer->out);
		led_list_print(printer->board, &leds, printer->out);
		placed_effect_print_keys(printer, cue, USE_LAYER);
	}
}

static void clear(struct section_list *list)
{
	struct board_cues *cues = list->data;

	for (size_t i = 0; i < cues->count; i++)
		placed_effect_clear(&cues->items[i]);
	free(cues->items);
}

const struct section_type cue_section = {
	.word = "cue",
	.limit = CONFIG_MAX_SECTIONS,
	.data_size = sizeof(struct board_cues),
	.keys = keys,
	.takes_effect_keys = true,
	.link = link_cues,
	.add_notes = add_notes,
	.print = print,
	.clear = clear,
};

const struct placed_effect *board_find_cue(const struct board *board, const char *name,
                                           struct problem *problem)
{
	const struct name *found =
		section_find(document_list(&board->document, "cue"), name, true, problem);

	return found ? &board_cues(board)->items[found->index] : NULL;
}
