/* The engine's part of the state file: what users have set. */
#include "daemon/engine/engine.h"
#include "daemon/state/part.h"

static void put_settings(FILE *out, const struct user_settings *settings)
{
	if (settings->power == SETTING_UNSET && settings->brightness == SETTING_UNSET &&
	    !settings->pins_set)
		return;
	entry_begin(out, settings->chip[0] ? "chip" : "master");
	if (settings->chip[0])
		entry_put_text(out, "name", settings->chip);
	entry_put_settings(out, settings);
}

static void write_engine(const struct state_owners *owners, FILE *out)
{
	size_t settings_count, base_count;
	const struct user_settings *settings =
		engine_user_settings(owners->engine, &settings_count);
	const struct base *const *bases = engine_bases(owners->engine, &base_count);

	for (size_t i = 0; i < settings_count; i++)
		put_settings(out, &settings[i]);
	for (size_t i = 0; i < base_count; i++) {
		if (!bases[i]->from_user)
			continue;
		entry_begin(out, "base");
		entry_put_request(out, &bases[i]->request, bases[i]->chips);
	}
}

static bool restore_settings(const struct restoring *restoring, const struct entry *entry)
{
	bool is_master = text_equal(entry->kind, "master");
	const char *chip = is_master ? "" : props_get(&entry->keys, "name");
	struct problem unused;

	if (!is_master && (!chip || name_check(chip, &unused) < 0))
		return false;

	struct user_settings settings = entry_read_settings(entry, chip, restoring->report);

	engine_apply_settings(restoring->owners->engine, &settings);
	return true;
}

static bool restore_base(const struct restoring *restoring, const struct entry *entry)
{
	struct request request = { 0 };
	struct problem problem;
	const char *chips;
	bool whole = entry_read_request(entry, 0, &request, &chips);

	if (whole && engine_restore_base(restoring->owners->engine, &request, chips, restoring->now,
	                                 &problem) < 0)
		report_note(restoring->report, entry->origin,
		            "the base of '%.80s' is kept, but cannot show: %s", request.target,
		            problem.text);
	props_clear(&request.keys);
	return whole;
}

static const struct entry_kind kinds[] = {
	{ "master", restore_settings, .keys_stand_alone = true },
	{ "chip", restore_settings, .keys_stand_alone = true },
	{ "base", restore_base, .keys_stand_alone = false },
	{ 0 },
};

const struct state_part engine_part = { write_engine, kinds };
