/* The keys of a [scene] that are lists of words, quoted as in a shell: base-N and set. */
#pragma once

#include "lib/board/builder.h"
#include "lib/board/sections/scene.h"

/* Each adds what the key says to the scene, and reports its mistakes. */
void scene_add_base(struct builder *builder, struct board_scene *scene, const struct prop *prop,
                    struct quota *leds);
void scene_add_assignments(struct builder *builder, struct board_scene *scene,
                           const struct prop *prop);
