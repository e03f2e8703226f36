#include "lib/board/sections/named-board.h"

#include <string.h>

#include "lib/board/sections/chip-keys.h"
#include "lib/board/sections/chip-values.h"
#include "lib/board/sections/layout.h"
#include "protocol/chips/models.h"

static int parse_addresses(const struct key *key, const char *text, void *field,
                           struct problem *problem)
{
	struct address_set set = { 0 };
	struct word word;

	while (list_next(&text, false, &word)) {
		uint8_t address;
		int r = key_address.parse(key, word.text, &address, problem);

		if (r < 0)
			return r;
		set.has[address] = true;
	}
	*(struct address_set *)field = set;
	return 0;
}

static const struct key_type key_addresses = { .parse = parse_addresses,
	                                       .traits = KEY_IS_LIST,
	                                       .description = "a list of 7-bit addresses" };

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct named_board, member)
static const struct key keys[] = {
	{ "description",     &key_text,      FIELD(description) },
	{ "other-addresses", &key_addresses, FIELD(addresses) },
	{ "current-limit",   &key_real,      FIELD(current_limit), RANGE(UNIT_CURRENT, "1uA", "10A") },
	{ 0 },
};
/* clang-format on */

static const struct key *more_keys(size_t index)
{
	return index == 0 ? chip_common_keys : chip_more_keys(index - 1);
}

/* The keys that it holds for a chip are checked with each chip that takes them. */
static void read_board(const struct section *section, struct report *report,
                       struct named_board *named)
{
	/* A user's board must not mix with a shipped one that happens to have its name. */
	const struct props *own =
		props_find(&section->latest, "model") ? &section->latest : &section->keys;
	const struct prop *nested = props_find(own, "board");
	const char *usual = props_get(own, "address");
	struct problem unused;
	uint8_t address;

	*named = (struct named_board){ .name = section->name,
		                       .description = "",
		                       .model = chip_model_find(props_get(own, "model") ?: ""),
		                       .keys = own };
	(void)keys_apply(keys, own, section->origin, named, report);
	if (usual && key_address.parse(NULL, usual, &address, &unused) >= 0)
		named->addresses.has[address] = true;
	if (nested)
		report_error(report, nested->origin,
		             "board: a [board] cannot name another; copy its keys");
}

static void build(struct builder *builder, struct section_list *list)
{
	struct named_boards *boards = list->data;

	*boards = (struct named_boards){ NEW(struct named_board, list->count), list->count };
	for (size_t i = 0; i < list->count; i++)
		read_board(&list->items[i], builder->report, &boards->items[i]);
}

static void clear(struct section_list *list)
{
	free(((struct named_boards *)list->data)->items);
}

const struct named_boards *board_named_boards(const struct board *board)
{
	return document_list(&board->document, "board")->data;
}

static const struct named_board *find(const struct board *board, const char *name)
{
	const struct name *found =
		name ? names_find(&document_list(&board->document, "board")->names, name) : NULL;

	return found ? &board_named_boards(board)->items[found->index] : NULL;
}

static void refuse_name(struct builder *builder, const struct prop *prop)
{
	const struct named_boards *boards = board_named_boards(builder->board);
	struct suggestion suggestion = { .word = prop->value };
	char remedy[400] = "it takes the name of a [board] section";
	struct problem problem;

	for (size_t i = 0; i < boards->count; i++) {
		suggestion_offer(&suggestion, boards->items[i].name);
		text_append(remedy, sizeof(remedy), "%s %s", i > 0 ? "," : ":",
		            boards->items[i].name);
	}
	if (chip_model_find(prop->value))
		problem_describe(&problem,
		                 "unknown board '%s'; that is a chip, so write model = %s",
		                 prop->value, prop->value);
	else
		describe_unknown(&problem, "board", &suggestion, remedy);
	report_error(builder->report, prop->origin, "%s", problem.text);
}

/* A chip that has no layout, or another shape, has no use for what the board says of those. */
static bool is_overridden(const char *name, const struct props *chip_keys)
{
	const struct key *key = keys_find(layout_keys, name);
	const char *rival = key && key->rival ? props_get(chip_keys, key->rival) : NULL;
	struct problem unused;
	bool rival_is_on = rival;

	/* `ring = no` asks for no other shape. */
	if (rival && strcmp(key->rival, "ring") == 0 &&
	    value_parse_boolean(rival, &rival_is_on, &unused) < 0)
		rival_is_on = true;
	return props_find(chip_keys, name) ||
	       (key && text_equal(props_get(chip_keys, "layout") ?: "", "none")) || rival_is_on;
}

static bool refuse_board_as_model(struct builder *builder, const struct props *chip_keys)
{
	const struct prop *model = props_find(chip_keys, "model");

	if (!model || chip_model_find(model->value) || !find(builder->board, model->value))
		return false;
	report_error(builder->report, model->origin,
	             "unknown model '%s'; that is a board, so write board = %s", model->value,
	             model->value);
	return true;
}

bool named_board_fill_in(struct builder *builder, struct props *chip_keys)
{
	const struct named_board *named = find(builder->board, props_get(chip_keys, "board"));
	const struct prop *prop = props_find(chip_keys, "board");
	size_t own_count = chip_keys->count;

	if (refuse_board_as_model(builder, chip_keys))
		return false;
	if (!named) {
		if (prop)
			refuse_name(builder, prop);
		return !prop;
	}
	for (size_t i = 0; i < named->keys->count; i++) {
		const struct prop *offered = &named->keys->items[i];
		struct props own = { chip_keys->items, own_count };

		if (!keys_find(keys, offered->key) && !is_overridden(offered->key, &own))
			*APPEND(chip_keys->items, chip_keys->count) = *offered;
	}
	return true;
}

void named_board_check_current(struct builder *builder, const struct section *section,
                               const struct board_chip *chip)
{
	const struct named_board *named = find(builder->board, props_get(&section->keys, "board"));

	if (named && named->current_limit > 0 && chip->settings.max_current > named->current_limit)
		report_error(
			builder->report, section_key_origin(section, "max-current"),
			"max-current: %s is more than the board '%s' can carry; give %s or less",
			value_format(chip->settings.max_current, UNIT_CURRENT).text, named->name,
			value_format(named->current_limit, UNIT_CURRENT).text);
}

const struct section_type named_board_section = {
	.word = "board",
	.limit = CONFIG_MAX_SECTIONS,
	.data_size = sizeof(struct named_boards),
	.keys = keys,
	.more_keys = more_keys,
	.borrows_keys = true,
	.build = build,
	.clear = clear,
};
