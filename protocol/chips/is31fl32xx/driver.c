/*
 * The latched sinks, by the datasheets of the SN3218 and the IS31FL3236A. They cannot be read.
 *
 * PWM values, enable bits and current dividers all wait for one latch. So the light goes from one
 * picture to the next in a single step, from any state, and no order of writes can overshoot.
 */
#include "protocol/chips/is31fl32xx/driver.h"

#include <math.h>

#include "protocol/chips/codes.h"
#include "protocol/chips/fixed-current.h"
#include "protocol/chips/registers.h"

#define REG_RUN 0x00

/* The full current is this many microamps, divided by the resistor in ohms. */
#define CURRENT_TIMES_OHMS 76e6

/* Bits 2:1 of an enable register hold the divider less one. So does a scene's current. */
#define DIVIDER_SHIFT 1
#define LARGEST_DIVIDER 4U

#define SLOW_PWM_FREQUENCY 3e3

static double full_current(const struct chip_settings *settings)
{
	return CURRENT_TIMES_OHMS / settings->resistor;
}

static struct chip_current_range fixed_range(const struct chip_settings *settings)
{
	return fixed_current_range(settings, full_current(settings), 1);
}

static void fixed_dim(const struct chip_settings *settings, double ceiling UNUSED,
                      void *current UNUSED, struct channel_gain *gain)
{
	fixed_current_gains(settings, full_current(settings), 1, gain);
}

/* The least divider that keeps max_current; above LARGEST_DIVIDER if there is none. */
static unsigned least_divider(const struct chip_settings *settings)
{
	return steps_reaching(full_current(settings) / settings->max_current, LARGEST_DIVIDER + 1);
}

static struct chip_current_range divided_range(const struct chip_settings *settings)
{
	double full = full_current(settings);
	unsigned least = least_divider(settings);

	return (struct chip_current_range){
		.lowest = full / LARGEST_DIVIDER,
		.highest = full,
		.allowed = least <= LARGEST_DIVIDER ? full / least : 0,
	};
}

static void divided_dim_channel(const struct chip_settings *settings, unsigned channel,
                                double ceiling, void *current, struct channel_gain *gain)
{
	unsigned least = MIN(least_divider(settings), LARGEST_DIVIDER);
	double full = full_current(settings), allowed = full / least;
	double balance = settings->balance[channel];
	double need = fmax(ceiling * balance * allowed, settings->min_current);
	unsigned most = need > 0 ? steps_within(full, need, LARGEST_DIVIDER) : LARGEST_DIVIDER;
	unsigned divider = MAX(most, least);

	((uint8_t *)current)[channel] = (uint8_t)(divider - 1);
	gain_set(gain, channel, balance, ceiling, allowed, full / divider, 1);
}

static void divided_dim(const struct chip_settings *settings, double ceiling, void *current,
                        struct channel_gain *gain)
{
	for (unsigned channel = 0; channel < settings->channels; channel++)
		divided_dim_channel(settings, channel, ceiling, current, gain);
}

static struct batch batch_for(struct chip *chip)
{
	return (struct batch){ .io = chip->io,
		               .shadow = chip->shadow,
		               .max_data = chip->io->max_data };
}

/* Writes registers that wait for the latch, and marks the latch for sending if any changed. */
static void stage(struct batch *batch, const struct is31fl32xx_map *map, uint8_t first,
                  const uint8_t *values, size_t count)
{
	if (registers_differ(batch->shadow, first, values, count))
		batch->shadow->sure[map->latch] = false;
	batch_sync(batch, first, values, count);
}

static void stage_enables(struct batch *batch, const struct chip *chip,
                          const struct chip_scene *scene)
{
	const struct is31fl32xx_map *map = chip->model->variant;
	const uint8_t *dividers = scene->current;
	unsigned channels = chip->settings.channels, each = map->enables_per_register;
	uint8_t values[IS31FL32XX_MAX_CHANNELS] = { 0 };

	for (unsigned i = 0; i < channels; i++) {
		if (chip->settings.balance[i] <= 0)
			continue;
		values[i / each] |= (uint8_t)(1U << i % each);
		if (scene->shape.current_size > 0)
			values[i] |= (uint8_t)(dividers[i] << DIVIDER_SHIFT);
	}
	stage(batch, map, map->enable, values, channels / each);
}

static void mark_unsure(struct chip *chip)
{
	registers_mark_unsure(chip->shadow);
}

static int shut_down(struct chip *chip)
{
	struct batch batch = batch_for(chip);

	batch.shadow->sure[REG_RUN] = false;
	batch_set(&batch, REG_RUN, 0);
	return batch.error;
}

static int apply(struct chip *chip, const struct chip_scene *scene)
{
	const struct is31fl32xx_map *map = chip->model->variant;
	const struct is31fl32xx_settings *own = chip->settings.family;
	struct batch batch = batch_for(chip);
	bool wakes = !batch.shadow->value[REG_RUN];

	if (!scene->on) {
		batch_set(&batch, REG_RUN, 0);
		return batch.error;
	}
	/* A loss of power cannot be seen, so let switching the chip off and on repair one. */
	if (wakes)
		mark_unsure(chip);

	stage(&batch, map, map->pwm, scene->pwm, chip->settings.channels);
	stage_enables(&batch, chip, scene);
	batch_set(&batch, map->latch, 0);
	if (map->pwm_rate)
		batch_set(&batch, map->pwm_rate, own->pwm_frequency > SLOW_PWM_FREQUENCY);
	if (map->blank)
		batch_set(&batch, map->blank, 0);
	batch_set(&batch, REG_RUN, 1);
	/* No source says that the latch works in shutdown. */
	if (wakes)
		batch_command(&batch, map->latch, 0);
	return batch.error;
}

const struct chip_driver is31fl32xx_fixed_driver = {
	.shadow_size = sizeof(struct registers),
	.current_range = fixed_range,
	.dim = fixed_dim,
	.mark_unsure = mark_unsure,
	.shut_down = shut_down,
	.apply = apply,
};

const struct chip_driver is31fl32xx_divided_driver = {
	.shadow_size = sizeof(struct registers),
	.current_size_per_channel = 1,
	.current_range = divided_range,
	.dim = divided_dim,
	.dim_channel = divided_dim_channel,
	.mark_unsure = mark_unsure,
	.shut_down = shut_down,
	.apply = apply,
};
