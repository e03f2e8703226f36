#include "lib/engine/scenes/saved.h"

#include <errno.h>
#include <string.h>

#define MAX_SCENES 256
#define MAX_NAME_BYTES 128
/* For all scenes together, so that the state file stays within what may be read back. */
#define MAX_BYTES (4 << 20)
#define ENTRY_BYTES 64 /* what an entry of the file counts for, besides its text */

static void saved_scene_clear(struct saved_scene *scene)
{
	for (size_t i = 0; i < scene->base_count; i++)
		request_clear(&scene->bases[i]);
	for (size_t i = 0; i < scene->adjustment_count; i++) {
		free(scene->adjustments[i].zone);
		props_clear(&scene->adjustments[i].keys);
	}
	free(scene->adjustments);
	free(scene->bases);
	free(scene->settings.items);
	free(scene->name);
}

void saved_scenes_clear(struct saved_scenes *list)
{
	for (size_t i = 0; i < list->count; i++)
		saved_scene_clear(&list->items[i]);
	free(list->items);
}

struct saved_scene *saved_scenes_find(const struct saved_scenes *list, const char *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (text_equal(list->items[i].name, name))
			return &list->items[i];
	return NULL;
}

static int check_name(const char *name, struct problem *problem)
{
	if (strlen(name) > MAX_NAME_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the name '%s' is longer than the limit of %d bytes",
		                   EXCERPT(name), MAX_NAME_BYTES);
	if (!*name)
		return problem_set(problem, -EINVAL, "a scene needs a name");
	if (!text_is_printable(name))
		return problem_set(problem, -EINVAL, "the name '%s' has a control character", name);
	return 0;
}

int saved_scenes_open(struct saved_scenes *list, const char *name, struct saved_scene **ret,
                      struct problem *problem)
{
	int r = check_name(name, problem);

	if (r < 0 || (*ret = saved_scenes_find(list, name)))
		return r;
	if (list->count == MAX_SCENES)
		return problem_set(problem, -E2BIG,
		                   "the limit of %d saved scenes is reached; delete one",
		                   MAX_SCENES);
	*ret = APPEND(list->items, list->count);
	**ret = (struct saved_scene){ .name = xstrdup(name) };
	return 0;
}

void saved_scenes_remove(struct saved_scenes *list, struct saved_scene *scene)
{
	saved_scene_clear(scene);
	list->count--;
	memmove(scene, scene + 1, (size_t)(list->items + list->count - scene) * sizeof(*scene));
}

void saved_scene_add_base(struct saved_scene *scene, const struct request *request)
{
	*APPEND(scene->bases, scene->base_count) = request_copy(request);
}

void saved_scene_add_adjustment(struct saved_scene *scene, const char *zone,
                                const struct props *keys)
{
	*APPEND(scene->adjustments, scene->adjustment_count) =
		(struct zone_adjustment){ xstrdup(zone), props_copy(keys) };
}

static size_t size_of(const struct saved_scene *scene)
{
	size_t entries = scene->base_count + scene->adjustment_count + scene->settings.count;
	size_t size = entries * (ENTRY_BYTES + strlen(scene->name));

	for (size_t i = 0; i < scene->base_count; i++)
		size += strlen(scene->bases[i].target) + strlen(scene->bases[i].effect) +
		        props_size(&scene->bases[i].keys);
	for (size_t i = 0; i < scene->adjustment_count; i++)
		size += props_size(&scene->adjustments[i].keys);
	return size;
}

static bool shows(const struct engine *engine, const struct base *base)
{
	for (size_t i = 0; i < base->leds.count; i++)
		if (engine_base_of(engine, base->leds.items[i]) == base)
			return true;
	return false;
}

static void capture(struct saved_scene *scene, const struct engine *engine)
{
	size_t settings_count, base_count, zone_count;
	const struct zone_adjustment *zones = engine_zone_adjustments(engine, &zone_count);
	const struct user_settings *all = engine_user_settings(engine, &settings_count);
	const struct base *const *bases = engine_bases(engine, &base_count);

	for (size_t i = 0; i < base_count; i++)
		if (bases[i]->from_user && bases[i]->playback &&
		    (bases[i]->partly_absent || shows(engine, bases[i])))
			saved_scene_add_base(scene, &bases[i]->request);
	for (size_t i = 0; i < zone_count; i++)
		if (zones[i].keys.count > 0)
			saved_scene_add_adjustment(scene, zones[i].zone, &zones[i].keys);
	for (size_t i = 0; i < settings_count; i++) {
		struct user_settings settings = all[i];

		settings.pins_set = settings.pin_levels = settings.pins_unset = 0;
		if (settings.power != SETTING_UNSET || settings.brightness != SETTING_UNSET)
			user_settings_apply(&scene->settings, &settings);
	}
}

int saved_scenes_capture(struct saved_scenes *list, const char *name, const struct engine *engine,
                         struct problem *problem)
{
	CLEAR_WITH(saved_scene_clear) struct saved_scene scene = { .name = xstrdup(name) };
	struct saved_scene *place = saved_scenes_find(list, name);

	capture(&scene, engine);

	size_t size = size_of(&scene);

	for (size_t i = 0; i < list->count; i++)
		size += &list->items[i] == place ? 0 : size_of(&list->items[i]);
	if (size > MAX_BYTES)
		return problem_set(
			problem, -E2BIG,
			"the saved scenes together would pass the limit of %d MiB; delete one",
			MAX_BYTES >> 20);

	int r = saved_scenes_open(list, name, &place, problem);

	if (r < 0)
		return r;
	saved_scene_clear(place);
	*place = scene;
	scene = (struct saved_scene){ 0 };
	return 0;
}
