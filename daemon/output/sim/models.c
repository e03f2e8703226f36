/* The table of models. */
#include <errno.h>
#include <string.h>

#include "daemon/output/sim/model.h"

extern const struct sim_model sim_is31fl3216, sim_is31fl3196a, sim_sn3199, sim_is31fl3746a;

static const struct sim_model *const models[] = {
	&sim_is31fl3216,
	&sim_is31fl3196a,
	&sim_sn3199,
	&sim_is31fl3746a,
};

int sim_new(const struct sim_config *config, struct sim_chip **ret)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (strcmp(models[i]->name, config->model) == 0)
			return sim_new_of_model(models[i], config, ret);
	return -ENOENT;
}
