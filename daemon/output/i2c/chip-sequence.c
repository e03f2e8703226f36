/*
 * A step is short, and never waits for another chip to get ready. chip_sequence_next() passes over
 * a chip that has to wait, and the bus serves its other chips meanwhile.
 */
#include "daemon/output/i2c/chip-sequence.h"

#include <errno.h>
#include <math.h>

#include "daemon/output/i2c/shared-wires.h"
#include "daemon/output/i2c/supply.h"
#include "lib/util/clock.h"

/* The datasheets ask for 10 µs of quiet on each side of SDB's rising edge; drivers allow more. */
#define SDB_QUIET (1 * USEC_PER_MSEC)

/* A bus that takes longer than this to finish its step is stuck, and SDB rises without it. */
#define QUIET_TIMEOUT (250 * USEC_PER_MSEC)

/* How long a chip waits for another that shares a wire with it, before it goes on alone. */
#define SHARED_WIRE_TIMEOUT (500 * USEC_PER_MSEC)

static void begin_io(struct bus_slot *slot)
{
	/* The kernel tells nobody when a driver binds, and lets our transfers through as before. */
	slot->chip.link.may_be_taken = true;
	slot->bus->in_transfer = true;
	host_unlock(slot->wiring->host);
}

static void end_io(struct bus_slot *slot)
{
	host_lock(slot->wiring->host);
	slot->bus->in_transfer = false;
	slot->traffic = slot->chip.link.traffic;
	if (sdb_is_rising_on(slot->bus))
		bus_wake_all(slot->wiring);
}

static void take_config(struct bus_slot *slot)
{
	mailbox_take_config(slot->output->mailbox, &slot->chip.config);
	slot->chip.state.settings = slot->chip.config.settings;
}

/* The board's checks cannot see that two spellings are one adapter, so we may hold the address. */
static void explain_address_in_use(const struct bus_slot *slot, struct problem *problem)
{
	uint8_t address = slot->chip.config.settings.address;

	LIST_EACH(other, slot->wiring->slots) {
		const struct board_chip *config = &other->output->config;

		if (other != slot && other->bus == slot->bus && !other->removed &&
		    config->settings.address == address)
			problem_describe(
				problem,
				"0x%02x on %s is used twice: [chip %s] has it too, on bus \"%s\"",
				address, slot->bus->node, config->name, config->bus);
	}
}

/*
 * The node is opened anew each time, since the adapter behind it may be a new one. The address is
 * claimed before the lines, so that a chip that belongs to another program keeps its SDB as it is.
 */
static int run_open(struct bus_slot *slot, struct problem *problem)
{
	struct i2c_chip *chip = &slot->chip;
	const struct gpio_line *sdb = slot->lines[LINE_SDB];
	bool shut_down = sdb && !sdb->enabled;
	bool insist = slot->failures < FAILURES_BEFORE_SDB_RESET;
	struct transport *transport;

	take_config(slot);
	(void)mailbox_take_resend_all(slot->output->mailbox);
	begin_io(slot);
	i2c_chip_forget(chip);
	chip->node = slot->bus->node;

	int r = slot->wiring->platform->open(slot->part, chip->node, chip->config.settings.address,
	                                     &transport, problem);

	if (r == 0)
		i2c_link_open(&chip->link, transport);
	for (size_t role = 0; r == 0 && role < LINE_ROLES; role++)
		if (slot->lines[role])
			r = gpio_line_prepare(slot->lines[role], slot->part, problem);
	if (r == 0 && shut_down)
		r = i2c_chip_shut_down_for_sdb(chip, insist, problem);
	end_io(slot);

	if (r == -EADDRINUSE)
		explain_address_in_use(slot, problem);
	if (r < 0)
		return r;
	slot->stage = STAGE_WAITING;
	slot->deadline = clock_now() + SHARED_WIRE_TIMEOUT;
	if (sdb)
		bus_wake_all(slot->wiring);
	return 0;
}

static int run_raise_sdb(struct bus_slot *slot, struct problem *problem)
{
	struct gpio_line *sdb = slot->lines[LINE_SDB];
	usec_t deadline = clock_now() + QUIET_TIMEOUT;

	sdb->rising = true;
	slot->wiring->rising_count++;
	while (sdb_bus_is_busy(slot) && bus_wait(slot->bus, deadline))
		continue;

	host_unlock(slot->wiring->host);
	i2c_link_sleep(SDB_QUIET);
	int r = gpio_line_raise(sdb, problem);
	i2c_link_sleep(SDB_QUIET);
	host_lock(slot->wiring->host);

	sdb->rising = false;
	slot->wiring->rising_count--;
	sdb->enabled = r == 0;
	bus_wake_all(slot->wiring);
	return r;
}

static void enter_running(struct bus_slot *slot)
{
	slot->stage = STAGE_RUNNING;
	slot->events.started = true;
	mailbox_set_running(slot->output->mailbox, true);
	host_wake_loop(slot->wiring->host);
	cascade_restart(slot);
}

static int run_show(struct bus_slot *slot, struct problem *problem)
{
	struct i2c_chip *chip = &slot->chip;
	struct mailbox *mailbox = slot->output->mailbox;
	bool first = slot->stage == STAGE_WAITING;
	bool resend_all = mailbox_take_resend_all(mailbox);
	bool start_with_cascade = slot->cascade && mailbox_has_restart(mailbox);
	uint64_t messages = slot->traffic.messages;

	take_config(slot);
	mailbox_take_scene(mailbox, chip->scene);
	/* With room for both scenes at once, the driver may write in any order. */
	supply_reserve(slot, slot->reserved + chip_scene_load(chip->scene));
	begin_io(slot);
	i2c_link_limit(&chip->link, chip->config.max_transfer);
	if (resend_all)
		chip_refresh(&chip->state);

	int r = i2c_chip_apply(chip, first, problem);

	if (r == 0 && !start_with_cascade)
		r = i2c_chip_start(chip, problem);
	end_io(slot);
	if (r < 0)
		return r;

	supply_settle(slot);
	/* A scene with every register in it also repairs a loss of power. */
	if (slot->traffic.messages != messages)
		chip->power_unchecked = !first && !resend_all;
	mailbox_mark_applied(mailbox);
	if (first)
		enter_running(slot);
	if (!start_with_cascade) {
		output_chip_mark_shown(slot->output);
		return 0;
	}
	if (!slot->start_due)
		slot->deadline = clock_now() + SHARED_WIRE_TIMEOUT;
	slot->start_due = true;
	bus_wake_all(slot->wiring);
	return 0;
}

static int run_start(struct bus_slot *slot, struct problem *problem)
{
	cascade_release(slot);
	begin_io(slot);
	int r = i2c_chip_start(&slot->chip, problem);
	end_io(slot);

	slot->start_due = false;
	if (r == 0)
		output_chip_mark_shown(slot->output);
	return r;
}

static int run_check_power(struct bus_slot *slot, struct problem *problem)
{
	begin_io(slot);
	int r = i2c_chip_check_power(&slot->chip, problem);
	end_io(slot);
	return r;
}

static int run_jobs(struct bus_slot *slot, struct problem *problem)
{
	struct i2c_chip *chip = &slot->chip;
	struct gpio_line *intb = slot->lines[LINE_INTB];
	unsigned jobs = mailbox_take_jobs(slot->output->mailbox);
	bool intb_low = false;
	int r = 0;

	if (jobs & 1U << OUTPUT_JOB_DIAGNOSE)
		supply_reserve(slot, INFINITY);
	begin_io(slot);
	if (jobs & 1U << OUTPUT_JOB_READ_PINS) {
		r = i2c_chip_read_pins(chip, problem);
		intb_low = r == 0 && intb && gpio_line_is_low(intb);
	}
	if (r == 0 && jobs & 1U << OUTPUT_JOB_DIAGNOSE)
		r = i2c_chip_diagnose(chip, problem);
	end_io(slot);
	if (r < 0)
		return r;

	supply_settle(slot);
	slot->intb_low = intb_low;
	mailbox_finish_jobs(slot->output->mailbox, chip->pin_levels, chip->faults);
	host_wake_loop(slot->wiring->host);
	return 0;
}

static int run_leave(struct bus_slot *slot, struct problem *problem)
{
	if (slot->removed) {
		begin_io(slot);
		i2c_chip_leave(&slot->chip);
		end_io(slot);
	}
	slot_detach(slot, 0, problem);
	return 0;
}

/* Leaving comes first, so that a chip that takes over an address finds it free. */
static const struct step leave_step = { run_leave, 2 }, start_step = { run_start, 1 };
static const struct step open_step = { run_open, 0 }, sdb_step = { run_raise_sdb, 0 };
static const struct step show_step = { run_show, 0 }, jobs_step = { run_jobs, 0 };
static const struct step power_step = { run_check_power, 0 };

static const struct step *unless_waiting(const struct bus_slot *slot, bool waiting,
                                         const struct step *step, usec_t *deadline)
{
	if (!waiting || clock_now() >= slot->deadline)
		return step;
	*deadline = MIN(*deadline, slot->deadline);
	return NULL;
}

static const struct step *next_step(const struct bus_slot *slot, usec_t *deadline)
{
	const struct mailbox *mailbox = slot->output->mailbox;
	const struct gpio_line *sdb = slot->lines[LINE_SDB];
	usec_t power_check = i2c_chip_power_check_time(&slot->chip);

	if (slot->removed || slot->recalled)
		return &leave_step;
	if (slot->stage == STAGE_OPENING)
		return mailbox_has_scene(mailbox) ? &open_step : NULL;
	if (slot->stage == STAGE_WAITING && sdb && !sdb->enabled)
		return unless_waiting(slot, sdb_awaits_shutdown(slot), &sdb_step, deadline);
	if (slot->stage == STAGE_WAITING)
		return unless_waiting(slot, cascade_awaits_slave(slot), &show_step, deadline);
	/* A newer scene goes first: the rest of the cascade may have it, and starts only once. */
	if (slot->start_due && mailbox_has_restart(mailbox) && clock_now() < slot->deadline)
		return &show_step;
	if (slot->start_due)
		return unless_waiting(slot, cascade_is_behind(slot), &start_step, deadline);
	if (power_check != USEC_NEVER && clock_now() >= power_check)
		return &power_step;
	*deadline = MIN(*deadline, power_check);
	/* Jobs go before the next scene, or an animation would starve them. */
	if (mailbox_ready_jobs(mailbox))
		return &jobs_step;
	return mailbox_has_new_scene(mailbox) ? &show_step : NULL;
}

const struct step *chip_sequence_next(const struct bus_slot *slot, usec_t *deadline)
{
	const struct step *step = next_step(slot, deadline);

	return step == &show_step && supply_is_short(slot) ? NULL : step;
}
