/* Applies one scene: all of it, or on an error nothing. The errors are the engine's. */
#pragma once

#include "lib/board/sections/scene.h"
#include "lib/engine/rules/rules.h"
#include "lib/engine/scenes/saved.h"

/* What a scene acts on. */
struct scene_context {
	const struct board *board;
	struct engine *engine;
	struct rules *rules;
};

/* `fade`, unless NULL, replaces the scene's own. `step` keeps its place in `brightness`. */
MUST_USE int scene_apply(const struct scene_context *context, const struct board_scene *scene,
                         const char *fade, size_t *step, usec_t now, struct problem *problem);
MUST_USE int scene_apply_saved(const struct scene_context *context, const struct saved_scene *scene,
                               const char *fade, usec_t now, struct problem *problem);
