#include "protocol/chips/settings.h"

#include "lib/util/memory.h"
#include "protocol/chips/keys.h"

struct chip_settings chip_settings_make(const struct chip_model *model)
{
	struct chip_settings settings = {
		.model = model,
		.channels = model->channels,
		.address = model->first_address,
		.resistor = model->default_resistor,
		.max_current = 20e3,
		.balance = NEW(float, model->channels),
		.family = xcalloc(1, model->keys->settings_size),
		.family_size = model->keys->settings_size,
	};

	for (const struct key *const *table = model->keys->tables; *table; table++)
		keys_set_defaults(*table, settings.family);
	return settings;
}

void chip_settings_copy(struct chip_settings *to, const struct chip_settings *from)
{
	struct chip_settings copy = *from;

	copy.balance = xmemdup(from->balance, from->channels * sizeof(*from->balance));
	copy.family = xmemdup(from->family, from->family_size);
	chip_settings_clear(to);
	*to = copy;
}

void chip_settings_clear(struct chip_settings *settings)
{
	free(settings->balance);
	free(settings->family);
	*settings = (struct chip_settings){ 0 };
}
