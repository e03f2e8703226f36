/* Reads the whole file first, and gives it to the engine only once it is known to be whole. */
#include <errno.h>
#include <string.h>

#include "daemon/state/format.h"
#include "lib/ini/decode.h"

#define MAX_ENTRIES 65536
#define MAX_ENTRY_KEYS 400
#define KEY_PREFIX "key."

struct entry {
	char *kind; /* empty after a broken header */
	struct origin origin;
	struct props keys; /* owns its strings */
	bool broken;
};

struct entries {
	struct entry *items;
	size_t count;
};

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

/* Undoes \xNN in place. */
static bool unescape(char *text)
{
	char *out = text;

	for (const char *in = text; *in; out++) {
		if (*in != '\\') {
			*out = *in++;
			continue;
		}
		if (in[1] != 'x' || strspn(in + 2, "0123456789abcdef") < 2)
			return false;
		*out = (char)strtol((char[]){ in[2], in[3], '\0' }, NULL, 16);
		in += 4;
	}
	*out = '\0';
	return strlen(text) == (size_t)(out - text) && text_is_utf8(text);
}

static void on_entry(void *userdata, const char *key, const char *value, struct origin origin)
{
	struct entries *entries = userdata;

	if (entries->count == 0)
		return;

	struct entry *entry = &entries->items[entries->count - 1];
	CLEANUP(free) char *plain = xstrdup(value);

	if (!unescape(plain) || props_find(&entry->keys, key) ||
	    entry->keys.count == MAX_ENTRY_KEYS)
		entry->broken = true;
	else
		props_set(&entry->keys, &(struct prop){ xstrdup(key), TAKE(plain), origin });
}

static int read_user_setting(const struct prop *prop, struct user_settings *user_settings,
                             struct problem *problem)
{
	const char *pin = text_after(prop->key, "pin-"), *digits = prop->value;
	unsigned number;
	bool on;

	if (strcmp(prop->key, "brightness") == 0 && value_scan_digits(&digits, &number) &&
	    !*digits && number <= 100) {
		user_settings->brightness = (int)number;
	} else if (strcmp(prop->key, "power") == 0 &&
	           value_parse_boolean(prop->value, &on, problem) >= 0) {
		user_settings->power = on;
	} else if (pin && value_scan_digits(&pin, &number) && !*pin &&
	           number - CHIP_FIRST_PIN < CHIP_PIN_COUNT &&
	           value_parse_boolean(prop->value, &on, problem) >= 0) {
		user_settings->pins_set |= (uint8_t)(1U << (number - CHIP_FIRST_PIN));
		user_settings->pin_levels |= (uint8_t)(on << (number - CHIP_FIRST_PIN));
	} else if (strcmp(prop->key, "name") != 0) {
		return problem_set(problem, -EINVAL, "'%s = %.40s' makes no sense, and is left out",
		                   prop->key, prop->value);
	}
	return 0;
}

static bool restore_user_settings(struct engine *engine, const struct entry *entry,
                                  struct report *report)
{
	struct user_settings user_settings = { .power = SETTING_UNSET,
		                               .brightness = SETTING_UNSET };
	struct problem problem;

	if (text_equal(entry->kind, "chip")) {
		const char *name = props_get(&entry->keys, "name");

		if (!name || name_check(name, &problem) < 0)
			return false;
		text_format(user_settings.chip, sizeof(user_settings.chip), "%s", name);
	}
	for (size_t i = 0; i < entry->keys.count; i++)
		if (read_user_setting(&entry->keys.items[i], &user_settings, &problem) < 0)
			report_note(report, entry->keys.items[i].origin, "%s", problem.text);
	engine_apply_settings(engine, &user_settings);
	return true;
}

static bool restore_base(struct engine *engine, const struct entry *entry, usec_t now,
                         struct report *report)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	const char *target = props_get(&entry->keys, "target"),
		   *effect = props_get(&entry->keys, "effect");
	const char *chips = props_get(&entry->keys, "chips");
	struct problem problem;

	for (size_t i = 0; i < entry->keys.count; i++) {
		struct prop prop = entry->keys.items[i];

		prop.key = text_after(prop.key, KEY_PREFIX);
		if (prop.key)
			props_set(&keys, &prop);
	}
	if (!target || !effect || entry->keys.count != keys.count + 2 + (chips != NULL))
		return false;
	if (engine_restore_base(engine, &(struct request){ target, effect, keys }, chips ?: "", now,
	                        &problem) < 0)
		report_note(report, entry->origin,
		            "the base of '%.80s' is kept, but cannot show: %s", target,
		            problem.text);
	return true;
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

int state_restore(struct engine *engine, const char *file, const char *bytes, size_t size,
                  usec_t now, struct report *report, struct problem *problem)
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
		bool spoilt = has_bad_line(entry, &syntax), restored = false;

		if (text_equal(entry->kind, "base"))
			restored = !spoilt && restore_base(engine, entry, now, report);
		else if (text_equal(entry->kind, "chip") || text_equal(entry->kind, "master"))
			restored = restore_user_settings(engine, entry, report);
		if (!restored || spoilt)
			report_note(report, entry->origin, "this entry is damaged, and %s left out",
			            restored ? "a part of it is" : "is");
	}
	return r;
}
