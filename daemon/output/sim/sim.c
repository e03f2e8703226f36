/* What the chips have in common: the I2C slave, the register file, SDB, power and faults. */
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/output/sim/model.h"

/* IS31FL3196A, figure 7, note 2: no I2C this long before and after SDB rises. */
#define SDB_QUIET_TIME 10

int sim_new_of_model(const struct sim_model *model, const struct sim_config *config,
                     struct sim_chip **ret)
{
	struct sim_chip *chip;

	if (!(config->resistor > 0) || config->address < model->first_address ||
	    config->address > model->last_address)
		return -EINVAL;

	chip = malloc(sizeof(*chip));
	if (!chip)
		return -ENOMEM;
	*chip = (struct sim_chip){
		.model = model,
		.config = *config,
		.registers = calloc(model->pages, SIM_REGISTERS),
		.state = calloc(1, MAX(model->state_size, (size_t)1)),
		.leds = calloc(model->channels, sizeof(enum sim_led)),
		.powered = true,
		.sdb = true,
		.sdb_rose = SIM_LONG_AGO,
		.last_message = SIM_LONG_AGO,
		.id = (uint8_t)(config->address << 1),
	};
	if (!chip->registers || !chip->state || !chip->leds) {
		sim_free(chip);
		return -ENOMEM;
	}
	chip->config.model = model->name;
	sim_reset(chip);
	if (config->resistor < model->min_resistor || config->resistor > model->max_resistor)
		sim_violate(chip, "a resistor of %g ohms is not allowed", config->resistor);

	*ret = chip;
	return 0;
}

void sim_free(struct sim_chip *chip)
{
	if (!chip)
		return;
	free(chip->registers);
	free(chip->state);
	free(chip->leds);
	free(chip);
}

unsigned sim_channel_count(const struct sim_chip *chip)
{
	return chip->model->channels;
}

void sim_violate(struct sim_chip *chip, const char *format, ...)
{
	unsigned index = chip->violation_count++;
	va_list arguments;

	if (index >= SIM_KEPT_VIOLATIONS)
		return;
	va_start(arguments, format);
	(void)vsnprintf(chip->violations[index], sizeof(chip->violations[index]), format,
	                arguments);
	va_end(arguments);
}

unsigned sim_violation_count(const struct sim_chip *chip)
{
	return chip->violation_count;
}

const char *sim_violation(const struct sim_chip *chip, unsigned index)
{
	return index < MIN(chip->violation_count, SIM_KEPT_VIOLATIONS) ? chip->violations[index]
	                                                               : NULL;
}

void sim_clear_violations(struct sim_chip *chip)
{
	chip->violation_count = 0;
}

const struct sim_registers *sim_find_register(const struct sim_chip *chip, unsigned page,
                                              uint8_t reg)
{
	for (const struct sim_registers *run = chip->model->writable; run->bits; run++)
		if (run->page == page && reg >= run->first && reg <= run->last)
			return run;
	return NULL;
}

bool sim_store(struct sim_chip *chip, unsigned page, uint8_t reg, uint8_t value)
{
	const struct sim_registers *run = sim_find_register(chip, page, reg);

	if (!run) {
		sim_violate(chip, "%02Xh on page %u is not a register that can be written", reg,
		            page);
		return false;
	}
	if (value & ~run->bits)
		sim_violate(chip, "%02Xh = %02Xh sets a reserved bit", reg, value);
	chip->registers[page][reg] = value & run->bits;
	return true;
}

void sim_latch(struct sim_chip *chip, uint8_t first, uint8_t last)
{
	memcpy(&chip->latched[first], &chip->registers[0][first], last - first + 1U);
}

uint8_t sim_get_register(const struct sim_chip *chip, unsigned page, uint8_t reg)
{
	return page < chip->model->pages ? chip->registers[page][reg] : 0;
}

void sim_reset(struct sim_chip *chip)
{
	memset(chip->registers, 0, chip->model->pages * sizeof(*chip->registers));
	memset(chip->state, 0, chip->model->state_size);
	chip->pointer = 0;
	for (const struct sim_registers *run = chip->model->writable; run->bits; run++)
		for (unsigned reg = run->first; reg <= run->last; reg++)
			chip->registers[run->page][reg] = run->initial;
	sim_latch(chip, 0x00, 0xFF);
	if (chip->model->reset)
		chip->model->reset(chip);
}

bool sim_is_running(const struct sim_chip *chip)
{
	return chip->powered && chip->sdb && chip->model->enabled(chip);
}

double sim_selected_current(const struct sim_chip *chip, unsigned code)
{
	/* IS31FL3216, table 6 and formula 3. At 100k these are the 319x's milliamps too. */
	static const double factors[] = { 1, 0.75, 0.5, 0.25, 2, 1.75, 1.5, 1.25 };

	return factors[code] * 1.25 * 1600 * 1e6 / chip->config.resistor;
}

double sim_audio_level(const struct sim_chip *chip, bool agc, unsigned gain_code)
{
	return fmin(1, chip->line_in * (agc ? 1 : pow(10, gain_code * 3 / 20.0)));
}

/* Checks the timing of a message, and returns the injected error that it fails with, or 0. */
static int begin_message(struct sim_chip *chip, usec_t now)
{
	struct sim_failure *failure = &chip->failure;
	int error = failure->error;

	if (chip->model->sdb_resets_i2c && now - chip->sdb_rose < SDB_QUIET_TIME)
		sim_violate(chip, "a message came less than 10 us after SDB rose");
	chip->last_message = now;

	if (error == 0)
		return 0;
	if (failure->after > 0) {
		failure->after--;
		return 0;
	}
	if (failure->count > 0 && --failure->count == 0)
		failure->error = 0;
	return error;
}

static bool drives_clock(const struct sim_chip *chip, usec_t now)
{
	struct sim_status status;

	sim_get_status(chip, now, &status);
	return status.running && !status.slave;
}

static void write_byte(struct sim_chip *chip, usec_t now, uint8_t value)
{
	bool clock_was_free = chip->config.clock_input && !drives_clock(chip, now);
	uint8_t reg = chip->pointer++;

	chip->model->write(chip, now, reg, value);
	if (clock_was_free && drives_clock(chip, now))
		sim_violate(chip, "%02Xh = %02Xh makes it drive CLK against its master", reg,
		            value);
	if (chip->observer)
		chip->observer(chip->userdata, chip, now, reg, value);
}

int sim_write(struct sim_chip *chip, usec_t now, const uint8_t *bytes, size_t size)
{
	int error;

	if (!chip->powered)
		return -ENXIO;
	error = begin_message(chip, now);
	if (size == 0)
		return error;

	if (size > 2 && !chip->model->auto_increment && !chip->config.allow_burst)
		sim_violate(chip, "a burst from %02Xh, but auto-increment is not documented",
		            bytes[0]);
	if (error < 0)
		size = MIN(size - 1, chip->failure.bytes) + 1;
	chip->pointer = bytes[0];
	for (size_t i = 1; i < size; i++)
		write_byte(chip, now, bytes[i]);
	return error;
}

int sim_read(struct sim_chip *chip, usec_t now, uint8_t *bytes, size_t size)
{
	int error;

	if (!chip->powered)
		return -ENXIO;
	error = begin_message(chip, now);
	if (!chip->model->read) {
		sim_violate(chip, "it was read, and can only be written");
		return -ETIMEDOUT;
	}
	if (error < 0)
		return error;

	for (size_t i = 0; i < size; i++)
		bytes[i] = chip->model->read(chip, now, chip->pointer++);
	return 0;
}

void sim_get_channels(const struct sim_chip *chip, usec_t now, struct sim_channel *channels)
{
	memset(channels, 0, chip->model->channels * sizeof(*channels));
	if (!sim_is_running(chip))
		return;
	chip->model->light(chip, now, channels);
	for (unsigned i = 0; i < chip->model->channels; i++)
		if (channels[i].crest == 0)
			channels[i].peak = 0;
}

void sim_get_status(const struct sim_chip *chip, usec_t now, struct sim_status *status)
{
	*status = (struct sim_status){
		.running = sim_is_running(chip),
		.intb = true,
		.mark = true,
		.next_mark = USEC_NEVER,
	};
	if (chip->powered && chip->model->status)
		chip->model->status(chip, now, status);
}

void sim_set_sdb(struct sim_chip *chip, usec_t now, bool level)
{
	if (level == chip->sdb)
		return;
	chip->sdb = level;
	if (!chip->powered)
		return;

	if (level) {
		chip->sdb_rose = now;
		if (chip->model->sdb_resets_i2c && now - chip->last_message < SDB_QUIET_TIME)
			sim_violate(chip, "SDB rose less than 10 us after a message");
	}
	if (chip->model->sdb_changed)
		chip->model->sdb_changed(chip, now);
}

void sim_set_inputs(struct sim_chip *chip, uint8_t levels)
{
	if (chip->model->inputs_change)
		chip->model->inputs_change(chip, levels);
	chip->inputs = levels;
}

void sim_set_line_in(struct sim_chip *chip, double level)
{
	chip->line_in = CLAMP(level, 0, 1);
}

void sim_observe(struct sim_chip *chip, sim_observer_fn observer, void *userdata)
{
	chip->observer = observer;
	chip->userdata = userdata;
}

void sim_set_power(struct sim_chip *chip, usec_t now __attribute__((unused)), bool on)
{
	if (on != chip->powered)
		sim_reset(chip);
	chip->powered = on;
}

uint32_t sim_random(uint32_t *seed)
{
	/* Only the high bits of a linear congruential generator are any good. */
	*seed = *seed * 1664525U + 1013904223U;
	return *seed >> 16;
}

void sim_scramble(struct sim_chip *chip, usec_t now, uint32_t seed)
{
	/* Neighbouring seeds would otherwise start with the same bytes. */
	seed *= 2654435761U;
	sim_reset(chip);
	for (const struct sim_registers *run = chip->model->writable; run->bits; run++) {
		for (unsigned reg = run->first; reg <= run->last; reg++) {
			chip->registers[run->page][reg] = (uint8_t)sim_random(&seed) & run->bits;
			chip->latched[reg] = (uint8_t)sim_random(&seed) & run->bits;
		}
	}
	chip->pointer = (uint8_t)sim_random(&seed);
	if (chip->model->scramble)
		chip->model->scramble(chip, now, &seed);
}

void sim_corrupt(struct sim_chip *chip, usec_t now __attribute__((unused)), unsigned page,
                 uint8_t reg, uint8_t value)
{
	if (page >= chip->model->pages)
		return;
	chip->registers[page][reg] = value;
	if (page == 0)
		chip->latched[reg] = value;
}

void sim_fail(struct sim_chip *chip, const struct sim_failure *failure)
{
	chip->failure = *failure;
}

void sim_set_led(struct sim_chip *chip, unsigned channel, enum sim_led led)
{
	if (channel >= 1 && channel <= chip->model->channels)
		chip->leds[channel - 1] = led;
}

void sim_set_id(struct sim_chip *chip, uint8_t id)
{
	chip->id = id;
}
