#include "protocol/chips/models.h"

#include <strings.h>

#include "protocol/chips/families.h" /* made by meson.build */

/* A family's array of models ends with one that has no name. */
#define DECLARE(family) extern const struct chip_model family##_models[];
#define LIST(family) family##_models,

CHIP_FAMILIES(DECLARE)
static const struct chip_model *const families[] = { CHIP_FAMILIES(LIST) };

const char chip_families_left_out[] = LEFT_OUT_FAMILIES;

static const struct chip_model *find_nth(size_t index, bool needs_bus)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		for (const struct chip_model *model = families[i]; model->name; model++)
			if ((!needs_bus || chip_model_has_bus(model)) && index-- == 0)
				return model;
	return NULL;
}

const struct chip_model *chip_model_at(size_t index)
{
	return find_nth(index, true);
}

const struct chip_model *any_model_at(size_t index)
{
	return find_nth(index, false);
}

const struct chip_model *chip_model_find(const char *name)
{
	const struct chip_model *model;

	for (size_t i = 0; (model = any_model_at(i)); i++) {
		if (strcasecmp(name, model->name) == 0)
			return model;
		for (const char *const *alias = model->aliases; *alias; alias++)
			if (strcasecmp(name, *alias) == 0)
				return model;
	}
	return NULL;
}
