/* The table of models. */
#include <errno.h>
#include <string.h>

#include "daemon/output/sim/model.h"
#include "protocol/chips/families.h" /* made by meson.build */

/* A family's array of models ends with NULL, and so does the array of families. */
#define DECLARE(family) extern const struct sim_model *const sim_##family##_models[];
#define LIST(family) sim_##family##_models,

I2C_FAMILIES(DECLARE)
static const struct sim_model *const *const families[] = { I2C_FAMILIES(LIST) NULL };

static bool is_called(const struct sim_model *model, const char *name)
{
	return strcmp(model->name, name) == 0 || (model->alias && strcmp(model->alias, name) == 0);
}

int sim_new(const struct sim_config *config, struct sim_chip **ret)
{
	for (size_t i = 0; families[i]; i++)
		for (const struct sim_model *const *model = families[i]; *model; model++)
			if (is_called(*model, config->model))
				return sim_new_of_model(*model, config, ret);
	return -ENOENT;
}
