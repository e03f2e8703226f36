#include "lib/board/document.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

#include "lib/board/keys.h"
#include "lib/ini/decode.h"
#include "lib/util/memory.h"

static const struct kind {
	const char *word;
	const struct key *keys;
	bool takes_effect_keys;
	size_t limit; /* 0 for a section that has no name */
} kinds[SECTION_KINDS] = {
	[SECTION_DAEMON] = { "daemon", daemon_keys, false, 0 },
	[SECTION_AUDIO] = { "audio", audio_keys, false, 0 },
	[SECTION_CHIP] = { "chip", chip_keys, false, CONFIG_MAX_CHIPS },
	[SECTION_LED] = { "led", led_keys, false, CONFIG_MAX_SECTIONS },
	[SECTION_ZONE] = { "zone", zone_keys, true, CONFIG_MAX_SECTIONS },
	[SECTION_EFFECT] = { "effect", NULL, true, CONFIG_MAX_SECTIONS },
	[SECTION_CUE] = { "cue", cue_keys, true, CONFIG_MAX_SECTIONS },
};

struct file_reader {
	struct document *document;
	struct report *report;
	const struct kind *kind; /* NULL before the first section, and in a broken one */
	struct section *section; /* NULL there too, and in one whose name was refused */
	bool seen_header;
	bool over_limit[SECTION_KINDS];
};

static const char *keep(struct document *document, const char *text)
{
	return *APPEND(document->strings, document->string_count) = xstrdup(text);
}

static const struct key *keys_of(const struct kind *kind)
{
	return kind->keys ?: effect_keys(NULL);
}

static const struct key *find_key(const struct kind *kind, const char *name)
{
	return keys_find(keys_of(kind), name)
	               ?: kind->takes_effect_keys ? keys_find(effect_keys(NULL), name)
	                                          : NULL;
}

static const struct kind *find_owner(const char *key)
{
	for (const struct kind *kind = kinds; kind < kinds + SECTION_KINDS; kind++)
		if (keys_find(keys_of(kind), key))
			return kind;
	return NULL;
}

/* An unknown key counts as a list, so that its further lines bring no errors of their own. */
static unsigned key_traits(const char *key)
{
	const struct kind *owner = find_owner(key);

	return owner ? KEY_IS_KNOWN | keys_find(keys_of(owner), key)->type->traits : KEY_IS_LIST;
}

static const struct kind *find_kind(const char *word, struct problem *problem)
{
	struct suggestion suggestion = { .word = word };

	for (const struct kind *kind = kinds; kind < kinds + SECTION_KINDS; kind++)
		if (text_equal(word, kind->word))
			return kind;
	for (const struct kind *kind = kinds; kind < kinds + SECTION_KINDS; kind++)
		suggestion_offer(&suggestion, kind->word);
	describe_unknown(problem, "kind of section", &suggestion,
	                 "there are daemon, audio, chip, led, zone, effect and cue");
	return NULL;
}

static int check_section_name(const struct kind *kind, const char *name, struct problem *problem)
{
	if (kind->limit == 0)
		return *name ? problem_set(problem, -EINVAL, "[%s] takes no name", kind->word) : 0;
	if (!*name)
		return problem_set(problem, -EINVAL, "this section needs a name, as in [%s NAME]",
		                   kind->word);
	return name_check(name, problem);
}

/* Lays a later file's keys over a section's. An effect's new parent takes the place of its type. */
static void lay_over(struct props *keys, const struct props *later)
{
	if (props_find(later, "based-on") && props_find(keys, "type"))
		keys->count = 0;
	effect_config_override(keys, later);
}

static void open_section(struct file_reader *reader, const char *name, struct origin origin)
{
	size_t which = reader->kind - kinds;
	struct section_list *list = &reader->document->sections[which];
	const struct name *known = names_find(&list->names, name);

	if (known) {
		reader->section = &list->items[known->index];
	} else if (reader->kind->limit == 0 || list->count < reader->kind->limit) {
		reader->section = APPEND(list->items, list->count);
		reader->section->name = keep(reader->document, name);
		reader->section->origin = origin;
		(void)names_add(&list->names,
		                (struct name){ reader->section->name, 0, list->count - 1 });
	} else {
		if (!reader->over_limit[which])
			report_error(reader->report, origin,
			             "more than the limit of %zu [%s] sections",
			             reader->kind->limit, reader->kind->word);
		reader->over_limit[which] = true;
		return;
	}

	if (reader->section->latest_origin.file != origin.file) {
		lay_over(&reader->section->earlier, &reader->section->latest);
		reader->section->latest.count = 0;
		reader->section->latest_origin = origin;
	} else if (reader->kind->limit > 0) {
		report_note(
			reader->report, origin,
			"[%s %s] is also on line %u, and the two are merged; if they are meant to be two, rename one",
			reader->kind->word, name, reader->section->latest_origin.line);
	}
}

static void on_section(void *userdata, const char *header, struct origin origin)
{
	struct file_reader *reader = userdata;
	struct problem problem;

	reader->seen_header = true;
	reader->kind = NULL;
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

	reader->kind = find_kind(word, &problem);
	if (!reader->kind || check_section_name(reader->kind, name, &problem) < 0)
		report_error(reader->report, origin, "%s", problem.text);
	else
		open_section(reader, name, origin);
}

static void refuse_key(struct file_reader *reader, const char *key, struct origin origin)
{
	const struct kind *owner = find_owner(key);
	struct suggestion suggestion = { .word = key };
	struct problem problem;
	char remedy[400];

	if (report_is_full(reader->report)) {
		report_error(reader->report, origin, "unknown key");
		return;
	}
	keys_suggest(keys_of(reader->kind), &suggestion);
	if (reader->kind->takes_effect_keys)
		keys_suggest(effect_keys(NULL), &suggestion);
	text_format(remedy, sizeof(remedy), "[%s] takes", reader->kind->word);
	for (const struct key *known = keys_of(reader->kind); known->name; known++)
		text_append(remedy, sizeof(remedy), " %s", known->name);
	if (reader->kind->takes_effect_keys && reader->kind->keys)
		text_append(remedy, sizeof(remedy), ", and its effect's keys");
	describe_unknown(&problem, "key", &suggestion, remedy);
	if (owner)
		text_append(problem.text, sizeof(problem.text), " ('%s' is a key of [%s])", key,
		            owner->word);
	report_error(reader->report, origin, "%s", problem.text);
}

static void on_entry(void *userdata, const char *key, const char *value, struct origin origin)
{
	struct file_reader *reader = userdata;

	if (!reader->seen_header) {
		report_error(reader->report, origin,
		             "'%s' comes before any section; put a [%s] line above it", key,
		             find_owner(key) ? find_owner(key)->word : "section");
	} else if (reader->kind && !find_key(reader->kind, key)) {
		refuse_key(reader, key, origin);
	} else if (key_frame_number(key) > EFFECT_MAX_FRAMES) {
		report_error(reader->report, origin, "%s is past the limit of %d frames", key,
		             EFFECT_MAX_FRAMES);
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
	struct file_reader reader = { .document = document, .report = report };
	struct origin origin = { .file = keep(document, file) };
	CLEANUP(free) char *text = NULL;
	struct problem problem;

	if (decode_text(bytes, size, &text, &origin.line, &problem) < 0)
		report_error(report, origin, "%s", problem.text);
	else
		reader_run(text, origin.file, &client, &reader, report);
}

void document_add_file(struct document *document, const char *path, struct report *report)
{
	CLEANUP(free) char *bytes = NULL;
	struct problem problem;
	size_t size = 0;

	if (read_file(path, CONFIG_MAX_FILE_BYTES, &bytes, &size, &problem) < 0)
		report_error(report, (struct origin){ .file = path }, "%s", problem.text);
	else
		document_add_text(document, path, bytes, size, report);
}

static bool is_ini_file(const char *name)
{
	return text_equal(strrchr(name, '.') ?: "", ".ini");
}

/* Editors, package managers and macOS leave files beside the real ones, and users put some aside.
 */
static int may_be_meant(const struct dirent *entry)
{
	const char *name = entry->d_name, *extension = strrchr(name, '.') ?: "";

	if (name[0] == '.' || is_ini_file(name))
		return name[0] != '.';
	return !strchr("~#", name[strlen(name) - 1]) && !text_after(name, "README") &&
	       !text_after(extension, ".dpkg-") && !text_after(extension, ".rpm") &&
	       choice_find(".bak|.old|.orig|.save|.disabled|.off|.example|.sample|.md", extension) <
	               0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
	return strcmp((*a)->d_name, (*b)->d_name);
}

void document_add_folder(struct document *document, const char *path, struct report *report)
{
	CLEANUP(free) struct dirent **entries = NULL;
	int count = scandir(path, &entries, may_be_meant, by_name);

	if (count < 0 && errno == ENOTDIR)
		report_note(report, (struct origin){ .file = path },
		            "is skipped, since it is not a folder");
	else if (count < 0 && errno != ENOENT)
		report_error(report, (struct origin){ .file = path }, "cannot be read: %m");
	for (int i = 0; i < count; i++) {
		CLEANUP(free) char *file = xasprintf("%s/%s", path, entries[i]->d_name);

		if (is_ini_file(entries[i]->d_name))
			document_add_file(document, file, report);
		else
			report_note(
				report, (struct origin){ .file = file },
				"is skipped, since only files whose names end in .ini are read");
		free(entries[i]);
	}
}

void document_finish(struct document *document)
{
	for (size_t kind = 0; kind < SECTION_KINDS; kind++) {
		for (size_t i = 0; i < document->sections[kind].count; i++) {
			struct section *section = &document->sections[kind].items[i];

			effect_config_override(&section->keys, &section->earlier);
			lay_over(&section->keys, &section->latest);
		}
	}
}

const struct name *document_find(const struct document *document, enum section_kind kind,
                                 const char *name, bool in_a_hurry, struct problem *problem)
{
	const struct names *names = &document->sections[kind].names;
	const struct name *found = names_find(names, name);
	struct suggestion suggestion = { .word = name };
	char remedy[64] = "'isledctl effects' lists them";

	if (found)
		return found;
	if (kind == SECTION_EFFECT && effect_find_type(name)) {
		problem_describe(problem,
		                 "unknown effect '%s'; that is a type, so write 'type = %s'", name,
		                 name);
		return NULL;
	}
	if (!in_a_hurry)
		names_suggest(names, &suggestion);
	if (kind != SECTION_EFFECT)
		text_format(remedy, sizeof(remedy), "it takes the name of a [%s] section",
		            kinds[kind].word);
	describe_unknown(problem, kinds[kind].word, &suggestion, remedy);
	return NULL;
}

void document_clear(struct document *document)
{
	for (size_t kind = 0; kind < SECTION_KINDS; kind++) {
		struct section_list *list = &document->sections[kind];

		for (size_t i = 0; i < list->count; i++) {
			props_clear(&list->items[i].earlier);
			props_clear(&list->items[i].latest);
			props_clear(&list->items[i].keys);
		}
		free(list->items);
		names_clear(&list->names);
	}
	for (size_t i = 0; i < document->string_count; i++)
		free(document->strings[i]);
	free(document->strings);
	*document = (struct document){ 0 };
}
