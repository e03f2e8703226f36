/* [scene] */
#pragma once

#include "lib/board/board.h"
#include "lib/rules/condition.h"

#define SCENE_MAX_STEPS 32

struct scene_base {
	const char *target, *effect;
	struct props keys;
	unsigned number; /* the N of base-N */
};

/* A word of `set`. */
struct assignment {
	size_t input;
	const char *value; /* NULL to move on: to the next of its `values`, or between yes and no */
};

struct brightness_steps {
	unsigned percents[SCENE_MAX_STEPS];
	size_t count;
};

/* In the order of the key's choices. */
enum scene_power {
	SCENE_POWER_KEEP,
	SCENE_POWER_ON,
	SCENE_POWER_OFF,
	SCENE_POWER_TOGGLE,
};

struct board_scene {
	const char *name;
	const char *description, *when; /* or NULL */
	const char *fade;               /* as written, or NULL */
	struct condition *condition;    /* `when`, parsed */
	struct scene_base *bases;       /* by rising number */
	size_t base_count;
	struct assignment *assignments;
	size_t assignment_count;
	struct brightness_steps brightness;
	enum scene_power power;

	char **strings; /* which the bases and assignments borrow */
	size_t string_count;
};

struct board_scenes {
	struct board_scene *items;
	size_t count;
};

static inline const struct board_scenes *board_scenes(const struct board *board)
{
	return document_list(&board->document, "scene")->data;
}

/* NULL if there is none. */
const struct board_scene *board_find_scene(const struct board *board, const char *name);
