/* Restoring reads the whole file first, and hands it out only once it is known to be whole. */
#include "daemon/state/format.h"

#include <errno.h>
#include <string.h>

#include "lib/ini/decode.h"

#define MAX_ENTRIES 131072
#define MAX_ENTRY_KEYS 400

/* In the order in which they are written, and so restored. */
static const struct state_part *const parts[] = { &engine_part, &inputs_part, &scenes_part };

struct entries {
	struct entry *items;
	size_t count;
};

char *state_format(const struct state_owners *owners)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		abort();
	(void)fprintf(out,
	              "; What users have set. isledd writes this file; stop it before you edit.\n"
	              "[state]\nversion = %d\n",
	              STATE_VERSION);
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		parts[i]->write(owners, out);
	entry_begin(out, "end");
	if (fclose(out) != 0)
		abort();
	return text;
}

static void entries_clear(struct entries *entries)
{
	for (size_t i = 0; i < entries->count; i++) {
		struct entry *entry = &entries->items[i];

		for (size_t key = 0; key < entry->keys.count; key++) {
			free((char *)entry->keys.items[key].key);
			free((char *)entry->keys.items[key].value);
		}
		props_clear(&entry->keys);
		free(entry->kind);
	}
	free(entries->items);
}

static void on_section(void *userdata, const char *header, struct origin origin)
{
	struct entries *entries = userdata;

	if (entries->count < MAX_ENTRIES)
		*APPEND(entries->items, entries->count) =
			(struct entry){ .kind = xstrdup(header ?: ""), .origin = origin };
}

static void on_entry(void *userdata, const char *key, const char *value, struct origin origin)
{
	struct entries *entries = userdata;

	if (entries->count == 0)
		return;

	struct entry *entry = &entries->items[entries->count - 1];
	CLEANUP(free) char *plain = xstrdup(value);

	if (!entry_unescape(plain) || props_find(&entry->keys, key) ||
	    entry->keys.count == MAX_ENTRY_KEYS)
		entry->broken = true;
	else
		props_set(&entry->keys, &(struct prop){ xstrdup(key), TAKE(plain), origin });
}

static int check_whole(const struct entries *entries, struct problem *problem)
{
	const char *text = entries->count > 0 && text_equal(entries->items[0].kind, "state")
	                           ? props_get(&entries->items[0].keys, "version")
	                           : NULL;
	unsigned version;

	if (!text || !value_scan_digits(&text, &version) || version == 0)
		return problem_set(problem, -EBADMSG, "does not start with [state] and a version");
	if (version > STATE_VERSION)
		return problem_set(problem, -EPROTO,
		                   "has version %u, and this isledd knows only %d", version,
		                   STATE_VERSION);
	if (!text_equal(entries->items[entries->count - 1].kind, "end"))
		return problem_set(problem, -EBADMSG, "is cut short");
	return 0;
}

/* A line that could not be read spoils the base that it stands in: a colour may be missing. */
static bool has_bad_line(const struct entry *entry, const struct report *syntax)
{
	for (size_t i = 0; i < syntax->count; i++)
		if (syntax->findings[i].line > entry->origin.line &&
		    syntax->findings[i].line < entry[1].origin.line)
			return true;
	return entry->broken;
}

static const struct entry_kind *find_kind(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		for (const struct entry_kind *kind = parts[i]->kinds; kind->word; kind++)
			if (text_equal(word, kind->word))
				return kind;
	return NULL;
}

int state_restore(const struct state_owners *owners, const char *file, const char *bytes,
                  size_t size, usec_t now, struct report *report, struct problem *problem)
{
	static const struct reader_client client = { STATE_MAX_BYTES, NULL, on_section, on_entry };
	CLEAR_WITH(entries_clear) struct entries entries = { 0 };
	CLEAR_WITH(report_clear) struct report syntax = { 0 };
	CLEANUP(free) char *text = NULL;
	unsigned line;

	if (decode_text(bytes, size, &text, &line, problem) < 0)
		return problem_set(problem, -EBADMSG, "is not text");
	reader_run(text, file, &client, &entries, &syntax);

	int r = check_whole(&entries, problem);

	for (size_t i = 1; r >= 0 && i + 1 < entries.count; i++) {
		const struct entry *entry = &entries.items[i];
		const struct entry_kind *kind = find_kind(entry->kind);
		bool spoilt = has_bad_line(entry, &syntax);
		bool restored = kind && (!spoilt || kind->keys_stand_alone) &&
		                kind->restore(&(struct restoring){ owners, now, report }, entry);

		if (!restored || spoilt)
			report_note(report, entry->origin, "this entry is damaged, and %s left out",
			            restored ? "a part of it is" : "is");
	}
	return r;
}
