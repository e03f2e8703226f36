#include "protocol/chips/scene.h"

#include <string.h>

#include "lib/util/memory.h"

static size_t data_size(const struct scene_shape *shape)
{
	return shape->program_size + shape->current_size + sizeof(float) +
	       shape->channels * (1 + shape->stored_pictures);
}

struct chip_scene *chip_scene_new(struct scene_shape shape)
{
	struct chip_scene *scene = xcalloc(1, sizeof(*scene) + data_size(&shape));

	scene->shape = shape;
	scene->program = scene->data;
	scene->current = scene->data + shape.program_size;
	scene->pwm = scene->data + shape.program_size + shape.current_size;
	scene->stored_pwm = scene->pwm + shape.channels + sizeof(float);
	return scene;
}

void chip_scene_copy(struct chip_scene *to, const struct chip_scene *from)
{
	to->on = from->on;
	to->line_in = from->line_in;
	to->pin_levels = from->pin_levels;
	to->restart_count = from->restart_count;
	memcpy(to->data, from->data, data_size(&from->shape));
}

bool chip_scene_equal(const struct chip_scene *a, const struct chip_scene *b)
{
	return a->on == b->on && a->line_in == b->line_in && a->pin_levels == b->pin_levels &&
	       a->restart_count == b->restart_count &&
	       memcmp(a->data, b->data, data_size(&a->shape)) == 0;
}

/* The load follows the PWM values, so it may not be aligned. */
float chip_scene_load(const struct chip_scene *scene)
{
	float microamps;

	memcpy(&microamps, scene->pwm + scene->shape.channels, sizeof(microamps));
	return microamps;
}

void chip_scene_set_load(struct chip_scene *scene, float microamps)
{
	memcpy(scene->pwm + scene->shape.channels, &microamps, sizeof(microamps));
}
