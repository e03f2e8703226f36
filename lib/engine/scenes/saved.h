/* The scenes that users have saved. Being text, they outlive any board. */
#pragma once

#include "lib/engine/engine.h"

struct saved_scene {
	char *name;
	struct request *bases; /* all the users' bases that showed, oldest first */
	size_t base_count;
	struct zone_adjustment *adjustments;
	size_t adjustment_count;
	struct user_settings_list settings; /* power and brightness; the defaults where absent */
};

/* Starts zeroed. */
struct saved_scenes {
	struct saved_scene *items; /* oldest first */
	size_t count;
};

void saved_scenes_clear(struct saved_scenes *list);

/* In any letter case. NULL if there is none. */
struct saved_scene *saved_scenes_find(const struct saved_scenes *list, const char *name);

/* Finds the scene, or adds an empty one. -EINVAL for a bad name, -E2BIG past a limit. */
MUST_USE int saved_scenes_open(struct saved_scenes *list, const char *name,
                               struct saved_scene **ret, struct problem *problem);
void saved_scenes_remove(struct saved_scenes *list, struct saved_scene *scene);

/* These copy the text. */
void saved_scene_add_base(struct saved_scene *scene, const struct request *request);
void saved_scene_add_adjustment(struct saved_scene *scene, const char *zone,
                                const struct props *keys);

/* Keeps what the engine shows, in the place of any scene of that name. Errors as for opening. */
MUST_USE int saved_scenes_capture(struct saved_scenes *list, const char *name,
                                  const struct engine *engine, struct problem *problem);
