/* The table of models. */
#include <errno.h>
#include <string.h>

#include "daemon/output/sim/model.h"

extern const struct sim_model sim_is31fl3216, sim_is31fl3196a, sim_sn3199, sim_is31fl3731;
extern const struct sim_model sim_is31fl3218, sim_is31fl3235, sim_is31fl3235a, sim_is31fl3236,
	sim_is31fl3236a;
extern const struct sim_model sim_is31fl3741, sim_is31fl3743a, sim_is31fl3745, sim_is31fl3746a;

static const struct sim_model *const models[] = {
	&sim_is31fl3216,  &sim_is31fl3196a, &sim_sn3199,      &sim_is31fl3731,  &sim_is31fl3218,
	&sim_is31fl3235,  &sim_is31fl3235a, &sim_is31fl3236,  &sim_is31fl3236a, &sim_is31fl3741,
	&sim_is31fl3743a, &sim_is31fl3745,  &sim_is31fl3746a,
};

static bool is_called(const struct sim_model *model, const char *name)
{
	return strcmp(model->name, name) == 0 || (model->alias && strcmp(model->alias, name) == 0);
}

int sim_new(const struct sim_config *config, struct sim_chip **ret)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (is_called(models[i], config->model))
			return sim_new_of_model(models[i], config, ret);
	return -ENOENT;
}
