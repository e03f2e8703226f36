#include "lib/board/sections/input.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/board/sections/input-source.h"

#define MAX_VALUES 64

struct input_keys {
	struct input input;
	const char *values, *description;
};

static int parse_range(const struct key *key UNUSED, const char *text, void *field,
                       struct problem *problem)
{
	const char *blank = strpbrk(text, " \t");
	double ends[2];

	/* Without a blank, a comma can only stand between the two. */
	if (blank && (value_check_comma(text, problem) < 0 ||
	              value_check_comma(text_skip_blanks(blank), problem) < 0))
		return -EINVAL;
	if (!value_parse_list(text, UNIT_NUMBER, ends, 2) || ends[0] == ends[1])
		return problem_set(problem, -EINVAL,
		                   "'%s' is not two different numbers, such as '0 100'",
		                   EXCERPT(text));
	*(struct input_range *)field = (struct input_range){ true, ends[0], ends[1] };
	return 0;
}

/* Each of these two may hold a colour, whose '#' must not start a comment. */
const struct key_type key_condition = { key_borrow_text,
	                                KEY_IS_LIST | KEY_IS_TEXT | KEY_TAKES_COLORS |
	                                        KEY_HAS_QUOTES,
	                                .description = "a condition" };
static const struct key_type key_value = { key_borrow_text, KEY_TAKES_COLORS,
	                                   .description = "a value" };
static const struct key_type key_range = { parse_range, .description = "two numbers" };

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct input_keys, member)
static const struct key keys[] = {
	{ "values",      &key_names,   FIELD(values) },
	{ "default",     &key_value,   FIELD(input.fallback) },
	{ "save",        &key_boolean, FIELD(input.save),       "no" },
	{ "range",       &key_range,   FIELD(input.range) },
	{ "hysteresis",  &key_real,    FIELD(input.hysteresis), "0", RANGE(UNIT_NUMBER, "0", "1000000000") },
	{ "description", &key_text,    FIELD(description) },
	{ 0 },
};
/* clang-format on */

static const struct key *more_keys(size_t index)
{
	return index == 0 ? source_keys : NULL;
}

static void check_name(const struct section *section, struct report *report)
{
	const char *name = section->name;

	if (name[input_name_length(name)] || strchr(name, '.') || !isnan(input_read_number(name)))
		report_error(report, section->origin,
		             "'%s' cannot name an input; use letters, with digits, '-' and '_'",
		             name);
	else if (choice_find("and|or|not|is|for", name) >= 0)
		report_error(report, section->origin,
		             "'%s' is a word of conditions; choose another name", name);
}

static void take_values(struct builder *builder, struct input *input, const char *list,
                        struct origin origin)
{
	struct word word;

	while (list && list_next(&list, true, &word)) {
		if (input->value_count == MAX_VALUES) {
			report_error(builder->report, origin,
			             "values: there are more than the limit of %d", MAX_VALUES);
			return;
		}
		if (strlen(word.text) > NAME_MAX_BYTES)
			report_error(builder->report, origin,
			             "values: '%s' is longer than the limit of %d bytes",
			             EXCERPT(word.text), NAME_MAX_BYTES);
		else if (input_find_value(input, word.text) >= 0)
			report_error(builder->report, origin, "values: '%s' is there twice",
			             word.text);
		else
			*APPEND(input->values, input->value_count) =
				builder_keep(builder, xstrdup(word.text));
	}
}

/* Narrows the input to what its keys and its source say that it can be. */
static void set_kind(struct builder *builder, const struct section *section, struct input *input,
                     const struct source_kind_info *source)
{
	const struct prop *numeric =
		props_find(&section->keys, "range") ?: props_find(&section->keys, "hysteresis");

	if (source->gives == SOURCE_GIVES_WORD && input->value_count == 0)
		take_values(builder, input, source->words, section->origin);
	if (source->gives == SOURCE_GIVES_NUMBER && !input->range.is_set)
		input->range = (struct input_range){ true, 0, source->max };
	if (source->gives == SOURCE_GIVES_BOOLEAN)
		input->kind = INPUT_BOOLEAN;
	else if (numeric || source->gives == SOURCE_GIVES_NUMBER)
		input->kind = INPUT_NUMBER;
	if (numeric && input->kind == INPUT_BOOLEAN && !(source->parts & 1U << SOURCE_PART_TRAFFIC))
		report_error(builder->report, numeric->origin,
		             "'%s' would not be used: '%s' is yes or no", numeric->key,
		             input->name);
}

static void check_value(const struct input *input, const char *text, const char *key,
                        const struct section *section, struct report *report)
{
	struct input_value value;
	struct problem problem;

	if (text && input_parse(input, text, &value, &problem) < 0)
		report_error(report, section_key_origin(section, key), "%s: %s", key, problem.text);
}

static struct input build_input(struct builder *builder, const struct section *section,
                                struct source_config *source)
{
	struct input_keys given = { .input.name = section->name };
	struct input *input = &given.input;

	check_name(section, builder->report);
	(void)keys_apply(keys, &section->keys, section->origin, &given, builder->report);
	(void)source_config_parse(&section->keys, section->origin, source, builder->report);
	take_values(builder, input, given.values, section_key_origin(section, "values"));
	input->has_source = source->kind != SOURCE_NONE;
	if (input->has_source && input->save) {
		report_note(builder->report, section_key_origin(section, "save"),
		            "'save' does nothing with a source; let a [scene] set a saved input");
		input->save = false;
	}
	set_kind(builder, section, input, source_kind_info(source->kind));
	check_value(input, input->fallback, "default", section, builder->report);
	for (size_t i = 0; i < input->value_count; i++)
		check_value(input, input->values[i], "values", section, builder->report);
	if (!input->fallback && !input->has_source && input->value_count > 0)
		input->fallback = input->values[0];
	return *input;
}

static void add_input(struct inputs *inputs, struct input input)
{
	(void)names_add(&inputs->names, (struct name){ input.name, 0, inputs->count });
	*APPEND(inputs->items, inputs->count) = input;
}

/* A section's `range` and `hysteresis` apply to its part that is a number. */
static void add_part(struct builder *builder, struct inputs *inputs, size_t section,
                     enum source_part part)
{
	const struct input *whole = &inputs->items[section];
	const char *name = source_part_name(part);
	bool is_event = source_part_is_event(part);

	add_input(inputs,
	          (struct input){
			  .name = builder_keep(builder, xasprintf("%s.%s", whole->name, name)),
			  .kind = is_event ? INPUT_EVENT : INPUT_NUMBER,
			  .fallback = is_event ? "no" : NULL,
			  .range = whole->range,
			  .hysteresis = whole->hysteresis,
			  .whole = section,
			  .part = name,
			  .has_source = true,
			  .is_sampled = part == SOURCE_PART_TRAFFIC,
		  });
}

static void build(struct builder *builder, struct section_list *list)
{
	struct board_inputs *data = list->data;

	data->sources = NEW(struct source_config, list->count);
	data->section_count = list->count;
	for (size_t i = 0; i < list->count; i++) {
		add_input(&data->inputs, build_input(builder, &list->items[i], &data->sources[i]));
		data->inputs.items[i].whole = i;
	}
	for (size_t i = 0; i < list->count; i++)
		for (enum source_part part = 0; part < SOURCE_PARTS; part++)
			if (source_kind_info(data->sources[i].kind)->parts & 1U << part)
				add_part(builder, &data->inputs, i, part);
}

static void link_sources(struct builder *builder, struct section_list *list)
{
	const struct board_inputs *data = list->data;

	for (size_t i = 0; i < list->count; i++)
		input_source_link(builder, &list->items[i], &data->sources[i]);
}

static void print(struct board_printer *printer, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct section *section = &list->items[i];

		(void)fprintf(printer->out, "input %s:%s\n", section->name,
		              board_inputs(printer->board)->items[i].has_source ? ""
		                                                                : " set by a call");
		for (size_t k = 0; k < section->keys.count; k++) {
			const char *name = section->keys.items[k].key;

			section_print_key(&section->keys,
			                  keys_find(keys, name) ?: keys_find(source_keys, name),
			                  printer->out);
		}
	}
}

static void clear(struct section_list *list)
{
	struct board_inputs *data = list->data;

	for (size_t i = 0; i < data->inputs.count; i++)
		free(data->inputs.items[i].values);
	free(data->inputs.items);
	names_clear(&data->inputs.names);
	free(data->sources);
}

const struct section_type input_section = {
	.word = "input",
	.limit = MAX_INPUTS,
	.data_size = sizeof(struct board_inputs),
	.keys = keys,
	.more_keys = more_keys,
	.build = build,
	.link = link_sources,
	.print = print,
	.clear = clear,
};

size_t board_input_part(const struct board *board, size_t section, enum source_part part)
{
	const struct inputs *inputs = board_inputs(board);
	char name[2 * NAME_MAX_BYTES];

	if (part == SOURCE_PART_VALUE)
		return section;
	text_format(name, sizeof(name), "%s.%s", inputs->items[section].name,
	            source_part_name(part));
	return inputs_find(inputs, name, NULL);
}

struct condition *builder_parse_condition(struct builder *builder, const struct section *section,
                                          bool allow_events)
{
	const struct prop *when = props_find(&section->keys, "when");
	struct condition *condition = NULL;
	struct problem problem;

	/* The key's table reports an empty one. */
	if (when && *list_skip_separators(when->value) && !report_is_full(builder->report) &&
	    condition_parse(when->value, board_inputs(builder->board), allow_events, &condition,
	                    &problem) < 0)
		report_error(builder->report, when->origin, "when: %s", problem.text);
	return condition;
}
