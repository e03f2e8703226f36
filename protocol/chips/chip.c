#include "protocol/chips/chip.h"

#include <string.h>

size_t chip_current_size(const struct chip_model *model)
{
	return model->driver->current_size +
	       model->driver->current_size_per_channel * model->channels;
}

struct scene_shape chip_scene_shape(const struct chip_model *model,
                                    const struct chip_settings *settings)
{
	return (struct scene_shape){
		.channels = settings->channels,
		.current_size = chip_current_size(model),
		.program_size = model->offload ? model->offload->program_size : 0,
		.stored_pictures = model->offload ? model->offload->stored_pictures : 0,
	};
}

void chip_forget(struct chip *chip)
{
	memset(chip->shadow, 0, chip->model->driver->shadow_size);
}

void chip_refresh(struct chip *chip)
{
	if (chip->model->driver->mark_unsure)
		chip->model->driver->mark_unsure(chip);
	else
		chip_forget(chip);
}
