#include "lib/board/document.h"

#include <errno.h>
#include <string.h>

#include "lib/board/sections/table.h"
#include "lib/effects/effect-config.h"
#include "lib/ini/decode.h"
#include "lib/util/memory.h"

struct file_reader {
	struct document *document;
	struct report *report;
	const struct section_type *type; /* NULL before the first section, and in a broken one */
	struct section *section;         /* NULL there too, and in one whose name was refused */
	bool seen_header;
	bool *over_limit; /* by type: whether that has been reported for this file */
};

static const char *keep(struct document *document, const char *text)
{
	return *APPEND(document->strings, document->string_count) = xstrdup(text);
}

static void make_lists(struct document *document)
{
	while (document->list_count < section_type_count) {
		const struct section_type *type = section_types[document->list_count];

		APPEND(document->lists, document->list_count)->type = type;
	}
}

static const struct key *find_own_key(const struct section_type *type, const char *name)
{
	const struct key *table, *key = NULL;

	for (size_t i = 0; !key && (table = section_key_table(type, i)); i++)
		key = keys_find(table, name);
	return key;
}

static bool takes_key(const struct section_type *type, const char *name)
{
	return find_own_key(type, name) ||
	       (type->takes_effect_keys && keys_find(effect_keys(NULL), name));
}

static const struct section_type *find_owner(const char *key)
{
	const struct section_type *borrower = NULL;

	for (size_t i = 0; i < section_type_count; i++) {
		if (!find_own_key(section_types[i], key))
			continue;
		if (!section_types[i]->borrows_keys)
			return section_types[i];
		borrower = section_types[i];
	}
	return borrower;
}

/* An unknown key counts as a list, so that its further lines bring no errors of their own. */
static unsigned key_traits(const char *key)
{
	const struct section_type *owner = find_owner(key);

	return owner ? KEY_IS_KNOWN | find_own_key(owner, key)->type->traits : KEY_IS_LIST;
}

static const struct section_type *find_type(const char *word, struct problem *problem)
{
	struct suggestion suggestion = { .word = word };
	char remedy[256] = "there are";

	for (size_t i = 0; i < section_type_count; i++)
		if (text_equal(word, section_types[i]->word))
			return section_types[i];
	for (size_t i = 0; i < section_type_count; i++) {
		const char *joint = i + 1 < section_type_count ? "," : " and";

		suggestion_offer(&suggestion, section_types[i]->word);
		text_append(remedy, sizeof(remedy), "%s %s", i > 0 ? joint : "",
		            section_types[i]->word);
	}
	describe_unknown(problem, "kind of section", &suggestion, remedy);
	return NULL;
}

static int check_section_name(const struct section_type *type, const char *name,
                              struct problem *problem)
{
	if (type->limit == 0)
		return *name ? problem_set(problem, -EINVAL, "[%s] takes no name", type->word) : 0;
	if (!*name)
		return problem_set(problem, -EINVAL, "this section needs a name, as in [%s NAME]",
		                   type->word);
	return name_check(name, problem);
}

/* `based-on` in a later file discards an effect that had a `type`. */
static bool discards(const struct section_type *type, const struct props *keys,
                     const struct props *later)
{
	return type->takes_effect_keys && props_find(later, "based-on") && props_find(keys, "type");
}

/* Lays a later file's keys over a section's. */
static void lay_over(const struct section_type *type, struct props *keys, const struct props *later)
{
	if (!type->takes_effect_keys) {
		for (size_t i = 0; i < later->count; i++)
			props_set(keys, &later->items[i]);
		return;
	}
	if (discards(type, keys, later))
		keys->count = 0;
	effect_config_override(keys, later);
}

static void open_section(struct file_reader *reader, const char *name, struct origin origin)
{
	struct section_list *list = document_list(reader->document, reader->type->word);
	const struct name *known = names_find(&list->names, name);

	if (known) {
		reader->section = &list->items[known->index];
	} else if (reader->type->limit == 0 || list->count < reader->type->limit) {
		reader->section = APPEND(list->items, list->count);
		reader->section->name = keep(reader->document, name);
		reader->section->origin = origin;
		(void)names_add(&list->names,
		                (struct name){ reader->section->name, 0, list->count - 1 });
	} else {
		size_t which = list - reader->document->lists;

		if (!reader->over_limit[which])
			report_error(reader->report, origin,
			             "more than the limit of %zu [%s] sections",
			             reader->type->limit, reader->type->word);
		reader->over_limit[which] = true;
		return;
	}

	if (reader->document->next_rank > 0 && reader->section->rank == 0)
		reader->section->rank = reader->document->next_rank++;
	if (reader->section->latest_origin.file != origin.file) {
		lay_over(reader->type, &reader->section->earlier, &reader->section->latest);
		reader->section->latest.count = 0;
		reader->section->latest_origin = origin;
	} else if (reader->type->limit > 0) {
		report_note(
			reader->report, origin,
			"[%s %s] is also on line %u, and the two are merged; if they are meant to be two, rename one",
			reader->type->word, name, reader->section->latest_origin.line);
	}
}

static void on_section(void *userdata, const char *header, struct origin origin)
{
	struct file_reader *reader = userdata;
	struct problem problem;

	reader->seen_header = true;
	reader->type = NULL;
	reader->section = NULL;
	if (!header)
		return;

	CLEANUP(free) char *word = xstrdup(header);
	char *name = word + strcspn(word, " \t");

	if (*name)
		*name++ = '\0';
	name = text_trim(name);
	if (strlen(name) >= 2 && *name == '"' && name[strlen(name) - 1] == '"') {
		name[strlen(name) - 1] = '\0';
		name++;
	}

	reader->type = find_type(word, &problem);
	if (!reader->type || check_section_name(reader->type, name, &problem) < 0)
		report_error(reader->report, origin, "%s", problem.text);
	else
		open_section(reader, name, origin);
}

/* The models of a family share tables, and two families may have a key of the same name. */
static bool listed_before(const struct section_type *type, size_t table, const char *name)
{
	while (table-- > 0)
		if (keys_find(section_key_table(type, table), name))
			return true;
	return false;
}

static void refuse_key(struct file_reader *reader, const char *key, struct origin origin)
{
	const struct section_type *type = reader->type, *owner = find_owner(key);
	const struct key *table;
	struct suggestion suggestion = { .word = key };
	struct problem problem;
	char remedy[560];

	if (report_is_full(reader->report)) {
		report_error(reader->report, origin, "unknown key");
		return;
	}
	text_format(remedy, sizeof(remedy), "[%s] takes", type->word);
	for (size_t i = 0; (table = section_key_table(type, i)); i++) {
		keys_suggest(table, &suggestion);
		for (const struct key *known = table; known->name; known++)
			if (!listed_before(type, i, known->name))
				text_append(remedy, sizeof(remedy), " %s", known->name);
	}
	if (type->takes_effect_keys && type->keys) {
		keys_suggest(effect_keys(NULL), &suggestion);
		text_append(remedy, sizeof(remedy), ", and its effect's keys");
	}
	describe_unknown(&problem, "key", &suggestion, remedy);
	if (owner)
		text_append(problem.text, sizeof(problem.text), " ('%s' is a key of [%s])", key,
		            owner->word);
	report_error(reader->report, origin, "%s", problem.text);
}

static void on_entry(void *userdata, const char *key, const char *value, struct origin origin)
{
	struct file_reader *reader = userdata;
	struct problem problem;

	if (!reader->seen_header) {
		report_error(reader->report, origin,
		             "'%s' comes before any section; put a [%s] line above it", key,
		             find_owner(key) ? find_owner(key)->word : "section");
	} else if (reader->type && !takes_key(reader->type, key)) {
		refuse_key(reader, key, origin);
	} else if (effect_check_number(key, &problem) < 0) {
		report_error(reader->report, origin, "%s", problem.text);
	} else if (reader->section) {
		const struct prop *twin = props_find(&reader->section->latest, key);

		if (twin)
			report_error(reader->report, origin,
			             "'%s' is set twice, here and on line %u; keep one", key,
			             twin->origin.line);
		else
			props_set(&reader->section->latest,
			          &(struct prop){ keep(reader->document, key),
			                          keep(reader->document, value), origin });
	}
}

void document_add_text(struct document *document, const char *file, const char *bytes, size_t size,
                       struct report *report)
{
	static const struct reader_client client = { READER_MAX_LINE, key_traits, on_section,
		                                     on_entry };
	CLEANUP(free) bool *over_limit = NEW(bool, section_type_count);
	struct file_reader reader = { document, report, .over_limit = over_limit };
	struct origin origin = { .file = keep(document, file) };
	CLEANUP(free) char *text = NULL;
	struct problem problem;

	make_lists(document);
	if (decode_text(bytes, size, &text, &origin.line, &problem) < 0)
		report_error(report, origin, "%s", problem.text);
	else
		reader_run(text, origin.file, &client, &reader, report);
}

void document_finish(struct document *document)
{
	make_lists(document);
	for (size_t type = 0; type < document->list_count; type++) {
		const struct section_list *list = &document->lists[type];

		for (size_t i = 0; i < list->count; i++) {
			struct section *section = &list->items[i];

			if (discards(list->type, &section->earlier, &section->latest))
				section->earlier.count = 0;
			lay_over(list->type, &section->keys, &section->earlier);
			lay_over(list->type, &section->keys, &section->latest);
		}
	}
}
