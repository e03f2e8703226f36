/* The engine's part of the state file: what users have set. */
#include "daemon/state/part.h"
#include "lib/engine/engine.h"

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
	size_t settings_count, base_count, zone_count;
	const struct zone_adjustment *zones = engine_zone_adjustments(owners->engine, &zone_count);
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
		if (bases[i]->finished)
			(void)fputs("finished = yes\n", out);
	}
	for (size_t i = 0; i < zone_count; i++) {
		entry_begin(out, "zone");
		entry_put_text(out, "name", zones[i].zone);
		entry_put_keys(out, &zones[i].keys);
	}
}

static bool restore_settings(const struct restoring *restoring, const struct entry *entry)
{
	struct user_settings settings;

	if (!entry_read_settings(entry, text_equal(entry->kind, "master"), &settings,
	                         restoring->report))
		return false;
	engine_apply_settings(restoring->owners->engine, &settings);
	return true;
}

static bool restore_base(const struct restoring *restoring, const struct entry *entry)
{
	struct request request = { 0 };
	struct problem problem;
	const char *chips = props_get(&entry->keys, "chips");
	bool finished = text_equal(props_get(&entry->keys, "finished") ?: "", "yes");
	bool whole = entry_read_request(entry, (chips != NULL) + finished, &request);

	if (whole && engine_restore_base(restoring->owners->engine, &request, chips ?: "",
	                                 restoring->now, &problem) < 0)
		report_note(restoring->report, entry->origin,
		            "the base of '%.80s' is kept, but cannot show: %s", request.target,
		            problem.text);
	if (whole && finished)
		engine_finish_restored_base(restoring->owners->engine);
	props_clear(&request.keys);
	return whole;
}

static bool restore_adjustment(const struct restoring *restoring, const struct entry *entry)
{
	CLEAR_WITH(props_clear) struct props keys = entry_read_keys(entry);
	const char *zone = props_get(&entry->keys, "name");

	if (zone)
		engine_restore_adjustment(restoring->owners->engine, zone, &keys, restoring->now);
	return zone;
}

static const struct entry_kind kinds[] = {
	{ "master", restore_settings, .keys_stand_alone = true },
	{ "chip", restore_settings, .keys_stand_alone = true },
	{ "base", restore_base, .keys_stand_alone = false },
	{ "zone", restore_adjustment, .keys_stand_alone = false },
	{ 0 },
};

const struct state_part engine_part = { write_engine, kinds };
