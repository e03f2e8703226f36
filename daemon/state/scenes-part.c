/* The scenes' part of the state file: saved scenes, and the times that have fired. */
#include <errno.h>
#include <inttypes.h>

#include "daemon/state/part.h"
#include "lib/engine/scenes/scenes.h"

static void put_scene(FILE *out, const struct saved_scene *scene)
{
	entry_begin(out, "scene");
	entry_put_text(out, "name", scene->name);
	for (size_t i = 0; i < scene->settings.count; i++) {
		const struct user_settings *settings = &scene->settings.items[i];

		entry_begin(out, settings->chip[0] ? "scene-chip" : "scene-master");
		entry_put_text(out, "scene", scene->name);
		if (settings->chip[0])
			entry_put_text(out, "name", settings->chip);
		entry_put_settings(out, settings);
	}
	for (size_t i = 0; i < scene->base_count; i++) {
		entry_begin(out, "scene-base");
		entry_put_text(out, "scene", scene->name);
		entry_put_request(out, &scene->bases[i], NULL);
	}
	for (size_t i = 0; i < scene->adjustment_count; i++) {
		entry_begin(out, "scene-zone");
		entry_put_text(out, "scene", scene->name);
		entry_put_text(out, "name", scene->adjustments[i].zone);
		entry_put_keys(out, &scene->adjustments[i].keys);
	}
}

static void write_scenes(const struct state_owners *owners, FILE *out)
{
	const struct scenes *scenes = owners->scenes;

	for (size_t i = 0; scenes && i < scenes->saved.count; i++)
		put_scene(out, &scenes->saved.items[i]);
	for (size_t i = 0; scenes && i < scenes->times.count; i++) {
		entry_begin(out, "time");
		entry_put_text(out, "input", scenes->times.items[i].input);
		(void)fprintf(out, "began = %" PRId64 "\n", scenes->times.items[i].occurrence);
	}
}

/* The scene that a key of the entry names, or NULL. Any of its entries may create it. */
static struct saved_scene *open_scene(const struct restoring *restoring, const struct entry *entry,
                                      const char *key)
{
	const char *name = props_get(&entry->keys, key);
	struct scenes *scenes = restoring->owners->scenes;
	struct saved_scene *scene;
	struct problem unused;

	return name && scenes && saved_scenes_open(&scenes->saved, name, &scene, &unused) >= 0
	               ? scene
	               : NULL;
}

/* A file may be loaded while the daemon runs, and then replaces a scene of the same name. */
static bool restore_scene(const struct restoring *restoring, const struct entry *entry)
{
	struct saved_scene *scene = open_scene(restoring, entry, "name");

	if (!scene)
		return false;
	saved_scenes_remove(&restoring->owners->scenes->saved, scene);
	restoring->owners->scenes->changes |= SCENES_CHANGED_LIST;
	return open_scene(restoring, entry, "name");
}

static bool restore_settings(const struct restoring *restoring, const struct entry *entry)
{
	struct saved_scene *scene = open_scene(restoring, entry, "scene");
	struct user_settings settings;

	if (!scene || !entry_read_settings(entry, text_equal(entry->kind, "scene-master"),
	                                   &settings, restoring->report))
		return false;
	user_settings_apply(&scene->settings, &settings);
	return true;
}

static bool restore_base(const struct restoring *restoring, const struct entry *entry)
{
	struct saved_scene *scene = open_scene(restoring, entry, "scene");
	struct request request = { 0 };
	bool whole = scene && entry_read_request(entry, 1, &request);

	if (whole)
		saved_scene_add_base(scene, &request);
	props_clear(&request.keys);
	return whole;
}

static bool restore_adjustment(const struct restoring *restoring, const struct entry *entry)
{
	CLEAR_WITH(props_clear) struct props keys = entry_read_keys(entry);
	struct saved_scene *scene = open_scene(restoring, entry, "scene");
	const char *zone = props_get(&entry->keys, "name");

	if (scene && zone)
		saved_scene_add_adjustment(scene, zone, &keys);
	return scene && zone;
}

static bool restore_time(const struct restoring *restoring, const struct entry *entry)
{
	const char *input = props_get(&entry->keys, "input");
	struct scenes *scenes = restoring->owners->scenes;
	struct problem unused;
	char *end;

	errno = 0;

	int64_t began = strtoll(props_get(&entry->keys, "began") ?: "", &end, 10);

	if (errno != 0 || *end || began == 0 || !scenes || !input || name_check(input, &unused) < 0)
		return false;
	(void)seen_times_note(&scenes->times, input, began);
	(void)seen_times_note(&scenes->times, input, 0);
	return true;
}

static const struct entry_kind kinds[] = {
	{ "scene", restore_scene, .keys_stand_alone = true },
	{ "scene-master", restore_settings, .keys_stand_alone = true },
	{ "scene-chip", restore_settings, .keys_stand_alone = true },
	{ "scene-base", restore_base, .keys_stand_alone = false },
	{ "scene-zone", restore_adjustment, .keys_stand_alone = false },
	{ "time", restore_time, .keys_stand_alone = false },
	{ 0 },
};

const struct state_part scenes_part = { write_scenes, kinds };
