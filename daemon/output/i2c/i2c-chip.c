#include "daemon/output/i2c/i2c-chip.h"

#include <errno.h>

#include "lib/i2c/i2c-dev.h"
#include "lib/i2c/kernel-driver.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"

/* A check costs 16 bytes on an IS31FL3746A, so an animation gets one only this often. */
#define POWER_CHECK_INTERVAL (5 * USEC_PER_SEC)

void i2c_chip_init(struct i2c_chip *chip, const struct board_chip *config)
{
	const struct chip_model *model = config->model;

	*chip = (struct i2c_chip){
		.state.model = model,
		.state.io = &chip->link.io,
		.state.shadow = xcalloc(1, model->driver->shadow_size),
		.driver = model->driver,
		.scene = chip_scene_new(chip_scene_shape(model, &config->settings)),
		.faults = NEW(struct channel_fault, model->channels),
	};
}

void i2c_chip_clear(struct i2c_chip *chip)
{
	i2c_link_close(&chip->link);
	chip_settings_clear(&chip->config.settings);
	free(chip->state.shadow);
	free(chip->scene);
	free(chip->faults);
}

void i2c_chip_forget(struct i2c_chip *chip)
{
	i2c_link_close(&chip->link);
	chip_forget(&chip->state);
	chip->identified = !chip->config.id_check || !chip->driver->check_id;
	chip->power_unchecked = false;
}

/* Returns a driver's result, and explains it if it is an error. */
static int explain(const struct i2c_chip *chip, int r, struct problem *problem)
{
	uint8_t address = chip->config.settings.address;

	if (r >= 0)
		return r;
	if (r == I2C_LINK_TAKEN) {
		kernel_driver_describe(chip->node, address, problem);
		return r;
	}
	errno = -r;
	return problem_set(problem, r, "0x%02x on %s: %s (%m)", address, chip->node,
	                   i2c_link_explain(r));
}

/* Nothing is written to a part that has yet to give its ID: it may be a clock, or a DAC. */
static int identify(struct i2c_chip *chip, struct problem *problem)
{
	const char *model = chip->config.model->name;
	uint8_t id = 0, address = chip->config.settings.address;

	if (chip->identified)
		return 0;

	int r = chip->driver->check_id(&chip->state, &id);

	if (r == 0)
		return problem_set(problem, -EMEDIUMTYPE,
		                   "0x%02x on %s gives the ID 0x%02x, which is not that of an %s; "
		                   "check the address, or set \"id-check = no\" if it is one",
		                   address, chip->node, id, model);
	/* The configuration is then trusted, as it is for a model without an ID. */
	if (r == -EOPNOTSUPP)
		log_warning("%s cannot read the ID of 0x%02x, so it is taken for an %s unchecked",
		            chip->node, address, model);
	else if (r < 0)
		return explain(chip, r, problem);
	chip->identified = true;
	return 0;
}

int i2c_chip_shut_down_for_sdb(struct i2c_chip *chip, bool insist, struct problem *problem)
{
	chip->shut_down_due = chip->config.model->features & CHIP_IS_DEAF_WITH_SDB_LOW;
	if (chip->shut_down_due)
		return 0;

	int r = identify(chip, problem);

	if (r == 0)
		r = explain(chip, chip->driver->shut_down(&chip->state), problem);
	if (r == 0 || r == -EMEDIUMTYPE)
		return r;
	chip_forget(&chip->state);
	if (i2c_is_unanswered(r) && !(chip->config.model->features & CHIP_HAS_I2C_WITH_SDB_LOW))
		return 0;
	return insist ? r : 0;
}

void i2c_chip_leave(struct i2c_chip *chip)
{
	if (chip->link.transport && chip->identified)
		(void)chip->driver->shut_down(&chip->state);
	i2c_link_close(&chip->link);
}

int i2c_chip_apply(struct i2c_chip *chip, bool first, struct problem *problem)
{
	int r = identify(chip, problem);

	if (r == 0 && chip->shut_down_due)
		r = explain(chip, chip->driver->shut_down(&chip->state), problem);
	chip->shut_down_due = false;
	if (r == 0)
		r = explain(chip, chip->driver->apply(&chip->state, chip->scene), problem);
	/* Unreadable inputs must keep the chip offline, or it would come and go with each retry. */
	if (r == 0 && first && chip->config.settings.input_pins)
		r = i2c_chip_read_pins(chip, problem);
	return r;
}

int i2c_chip_start(struct i2c_chip *chip, struct problem *problem)
{
	if (!chip->driver->start)
		return 0;
	return explain(chip, chip->driver->start(&chip->state, chip->scene), problem);
}

/* A chip that is switched off needs no check, and its adapter may be about to sleep. */
usec_t i2c_chip_power_check_time(const struct i2c_chip *chip)
{
	bool needed = chip->driver->check_power && chip->power_unchecked && chip->scene->on;

	return needed ? chip->next_power_check : USEC_NEVER;
}

/* A chip that was without power for a moment acknowledges every write, and stays dark. */
int i2c_chip_check_power(struct i2c_chip *chip, struct problem *problem)
{
	int r = chip->driver->check_power(&chip->state);

	chip->power_unchecked = false;
	chip->next_power_check = r == -EOPNOTSUPP ? USEC_NEVER : clock_now() + POWER_CHECK_INTERVAL;
	if (r == 0)
		return problem_set(problem, -ECONNRESET,
		                   "0x%02x on %s has lost its settings; check its power supply",
		                   chip->config.settings.address, chip->node);
	return r > 0 || r == -EOPNOTSUPP ? 0 : explain(chip, r, problem);
}

int i2c_chip_read_pins(struct i2c_chip *chip, struct problem *problem)
{
	return explain(chip, chip->driver->read_pins(&chip->state, &chip->pin_levels), problem);
}

int i2c_chip_diagnose(struct i2c_chip *chip, struct problem *problem)
{
	int r = explain(chip, chip->driver->diagnose(&chip->state, chip->faults), problem);

	chip->power_unchecked = true;
	if (r == 0)
		r = i2c_chip_apply(chip, false, problem);
	return r == 0 ? i2c_chip_start(chip, problem) : r;
}
