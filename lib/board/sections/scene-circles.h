/* Finds scenes that set each other off in a circle. */
#pragma once

#include "lib/board/builder.h"

void scene_check_circles(struct builder *builder, const struct section_list *list);
