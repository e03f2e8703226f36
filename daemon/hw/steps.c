/*
 * A step is short and never waits for another chip: it leaves the device in a state that
 * step_next() passes over until the other is ready, and the bus serves the rest meanwhile. After
 * hand_back() the device is the loop's, so that is the last thing that a step does.
 */
#include "daemon/hw/steps.h"

#include <errno.h>

#include "daemon/hw/bus.h"
#include "daemon/hw/i2c-dev.h"
#include "daemon/hw/partners.h"
#include "daemon/util/clock.h"

/* The datasheets ask for 10 µs of quiet on each side of SDB's rising edge; drivers allow more. */
#define SDB_QUIET (1 * USEC_PER_MSEC)

/* A bus that takes longer than this to finish its step is stuck, and SDB rises without it. */
#define QUIET_TIMEOUT (250 * USEC_PER_MSEC)

static void begin_io(struct device *device)
{
	device->bus->on_wire = true;
	hw_unlock(device->hw);
}

static void end_io(struct device *device)
{
	struct device *other;

	hw_lock(device->hw);
	device->bus->on_wire = false;
	device->traffic = device->work.port.traffic;
	TAILQ_FOREACH(other, &device->bus->queue, in_queue)
		if (other->lines[LINE_SDB] && other->lines[LINE_SDB]->rising)
			bus_wake_all(device->hw);
}

static void hand_back(struct device *device, int error, const struct problem *problem)
{
	TAILQ_REMOVE(&device->bus->queue, device, in_queue);
	device->stage = STAGE_DETACHED;
	device->start_due = false;
	device_report_back(device, error, problem);
	bus_wake_all(device->hw);
}

static int explain_transfer(const struct device *device, int error, struct problem *problem)
{
	errno = -error;
	return problem_set(problem, error, "0x%02x on %s: %s (%m)", device->address,
	                   device->bus->node, port_explain(error));
}

static void fail_transfer(struct device *device, int error)
{
	struct problem problem;

	hand_back(device, explain_transfer(device, error, &problem), &problem);
}

static void take_settings(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;

	if (mailbox->has_settings)
		device->work.chip.settings = mailbox->settings;
	mailbox->has_settings = false;
}

/* Opens the node anew each time, since the adapter behind it may be a new one. */
static int open_transport(struct device *device, struct problem *problem)
{
	struct transport *transport = NULL;
	int r = 0;

	port_close(&device->work.port);
	if (device->simulated)
		transport = simulated_chip_open(device->simulated);
	else
		r = i2c_dev_open(device->bus->node, device->address, &transport, problem);
	if (r == 0)
		port_open(&device->work.port, transport);
	return r;
}

/* The configuration cannot see that two spellings are one adapter, so the lock may be our own. */
static void name_twin(const struct device *device, struct problem *problem)
{
	const struct device *other;

	TAILQ_FOREACH(other, &device->hw->devices, in_board)
		if (other != device && other->bus == device->bus && !other->removed &&
		    other->address == device->address)
			problem_describe(
				problem,
				"0x%02x on %s is used twice: [chip %s] has it too, on bus \"%s\"",
				device->address, device->bus->node, other->config.name,
				other->config.bus);
}

/* The address is claimed first: a chip that is another's keeps its SDB as it is. */
static void run_open(struct device *device)
{
	struct line *sdb = device->lines[LINE_SDB];
	bool shut_down = sdb && !sdb->enabled;
	bool insist = device->failures < FAILURES_BEFORE_SDB_RESET;
	struct problem problem;

	take_settings(device);
	device->mailbox.whole = false;
	begin_io(device);
	chip_forget(&device->work.chip);

	int r = open_transport(device, &problem);

	for (size_t role = 0; r == 0 && role < LINE_ROLES; role++)
		if (device->lines[role])
			r = line_prepare(device->lines[role], device, &problem);
	if (r == 0 && shut_down) {
		r = device->model->driver->shut_down(&device->work.chip);
		/* The edge may revive a chip that has not heard this. */
		if (r < 0)
			chip_forget(&device->work.chip);
		r = r < 0 && insist ? explain_transfer(device, r, &problem) : 0;
	}
	end_io(device);

	if (r == -EADDRINUSE)
		name_twin(device, &problem);
	if (r < 0) {
		hand_back(device, r, &problem);
		return;
	}
	device->stage = STAGE_WAITING;
	device->deadline = clock_now() + PARTNER_TIMEOUT;
	if (sdb)
		bus_wake_all(device->hw);
}

static void run_raise(struct device *device)
{
	struct line *sdb = device->lines[LINE_SDB];
	usec_t deadline = clock_now() + QUIET_TIMEOUT;
	struct problem problem;

	sdb->rising = true;
	while (sdb_bus_is_busy(device) && bus_wait(device->bus, deadline))
		continue;

	hw_unlock(device->hw);
	port_sleep(SDB_QUIET);
	int r = line_raise(sdb, &problem);
	port_sleep(SDB_QUIET);
	hw_lock(device->hw);

	sdb->rising = false;
	sdb->enabled = r == 0;
	bus_wake_all(device->hw);
	if (r < 0)
		hand_back(device, r, &problem);
}

static int start_engine(struct device *device)
{
	const struct chip_driver *driver = device->model->driver;

	return driver->start ? driver->start(&device->work.chip, &device->work.scene) : 0;
}

/* The loop hears of a scene only while somebody waits for one. */
static void scene_is_out(struct device *device)
{
	device->mailbox.shown = device->mailbox.taken;
	device->frames++;
	if (device->hw->request_count > 0)
		hw_wake_loop(device->hw);
}

static void run_start(struct device *device)
{
	cascade_release(device);
	begin_io(device);
	int r = start_engine(device);
	end_io(device);

	device->start_due = false;
	if (r < 0)
		fail_transfer(device, r);
	else
		scene_is_out(device);
}

/* Returns whether this scene restarts the chip's engine. */
static bool take_scene(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;
	struct work *work = &device->work;

	take_settings(device);
	port_limit(&work->port, mailbox->max_transfer);
	if (mailbox->whole)
		chip_refresh(&work->chip);
	mailbox->whole = false;
	mailbox->taken = mailbox->posted;
	work->scene = mailbox->scene;
	memcpy(work->jobs, mailbox->asked, sizeof(work->jobs));
	return device_has_restart(device);
}

/* Returns 1 if the chip is what it should be, or cannot say. */
static int check_id(struct device *device, uint8_t *id)
{
	const struct chip_driver *driver = device->model->driver;

	if (device->work.id_checked || !driver->check_id)
		return 1;

	int r = driver->check_id(&device->work.chip, id);

	if (r < 0)
		chip_forget(&device->work.chip);
	return r;
}

/* The datasheet and known chips disagree on the ID, so it is never more than a warning. */
static void warn_of_id(const struct device *device, int verdict, uint8_t id)
{
	const struct board_chip *config = &device->config;

	if (verdict == 0)
		log_warning("%s (0x%02x on %s) gives the ID 0x%02x, which is not that of an %s",
		            config->name, device->address, config->bus, id, device->model->name);
	if (verdict < 0)
		log_warning("%s (0x%02x on %s) takes writes, but its ID cannot be read",
		            config->name, device->address, config->bus);
}

/* Inputs that cannot be read keep a chip offline, or it would come and go with every retry. */
static int check_inputs(struct device *device)
{
	struct chip *chip = &device->work.chip;
	uint8_t levels;

	return chip->settings.input_pins ? device->model->driver->read_pins(chip, &levels) : 0;
}

static void come_up(struct device *device)
{
	device->stage = STAGE_RUNNING;
	device->work.id_checked = true;
	device->news.came_up = true;
	hw_wake_loop(device->hw);
	cascade_restart(device);
}

static void run_show(struct device *device)
{
	bool together = take_scene(device) && device->cascade;
	bool first = device->stage == STAGE_WAITING;
	uint8_t id = 0;

	begin_io(device);
	int verdict = check_id(device, &id);
	int r = port_is_stuck(verdict)
	                ? verdict
	                : device->model->driver->apply(&device->work.chip, &device->work.scene);
	if (r == 0 && first)
		r = check_inputs(device);
	if (r == 0 && !together)
		r = start_engine(device);
	end_io(device);

	if (r < 0) {
		fail_transfer(device, r);
		return;
	}
	warn_of_id(device, verdict, id);
	device->mailbox.applied = device->mailbox.taken;
	if (first)
		come_up(device);
	if (!together) {
		scene_is_out(device);
		return;
	}
	if (!device->start_due)
		device->deadline = clock_now() + PARTNER_TIMEOUT;
	device->start_due = true;
	bus_wake_all(device->hw);
}

static int read_pins(struct device *device, struct hw_result *result, bool *intb_low)
{
	struct line *intb = device->lines[LINE_INTB];
	int r = device->model->driver->read_pins(&device->work.chip, &result->pin_levels);

	*intb_low = r == 0 && intb && line_is_low(intb);
	return r;
}

static int diagnose(struct device *device, struct hw_result *result)
{
	const struct chip_driver *driver = device->model->driver;
	int r = driver->diagnose(&device->work.chip, &result->faults);

	if (r == 0)
		r = driver->apply(&device->work.chip, &device->work.scene);
	return r == 0 ? start_engine(device) : r;
}

static bool has_jobs(const struct device *device, const uint64_t wanted[JOB_KINDS])
{
	for (size_t job = 0; job < JOB_KINDS; job++)
		if (wanted[job] > device->mailbox.done[job])
			return true;
	return false;
}

static void run_jobs(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;
	uint64_t *jobs = device->work.jobs;

	if (mailbox->posted == mailbox->taken)
		memcpy(jobs, mailbox->asked, sizeof(mailbox->asked));

	bool wants_pins = jobs[HW_JOB_READ_PINS] > mailbox->done[HW_JOB_READ_PINS];
	bool wants_diagnosis = jobs[HW_JOB_DIAGNOSE] > mailbox->done[HW_JOB_DIAGNOSE];
	struct hw_result result = mailbox->result;
	bool intb_low = false;

	begin_io(device);
	int r = wants_pins ? read_pins(device, &result, &intb_low) : 0;
	if (r == 0 && wants_diagnosis)
		r = diagnose(device, &result);
	end_io(device);

	if (r < 0) {
		fail_transfer(device, r);
		return;
	}
	mailbox->result = result;
	mailbox->intb_low = intb_low;
	memcpy(mailbox->done, jobs, sizeof(mailbox->done));
	hw_wake_loop(device->hw);
}

static void run_leave(struct device *device)
{
	if (device->removed) {
		begin_io(device);
		if (device->work.port.transport)
			(void)device->model->driver->shut_down(&device->work.chip);
		port_close(&device->work.port);
		end_io(device);
	}
	hand_back(device, 0, NULL);
}

/* Leaving comes first, so that a chip that takes over an address finds it free. */
static const struct step leave_step = { run_leave, 2 }, start_step = { run_start, 1 };
static const struct step open_step = { run_open, 0 }, raise_step = { run_raise, 0 };
static const struct step show_step = { run_show, 0 }, jobs_step = { run_jobs, 0 };

static const struct step *unless_waiting(const struct device *device, bool waiting,
                                         const struct step *step, usec_t *deadline)
{
	if (!waiting || clock_now() >= device->deadline)
		return step;
	*deadline = MIN(*deadline, device->deadline);
	return NULL;
}

const struct step *step_next(const struct device *device, usec_t *deadline)
{
	const struct mailbox *mailbox = &device->mailbox;
	const struct line *sdb = device->lines[LINE_SDB];

	if (device->removed || device->recalled)
		return &leave_step;
	if (device->stage == STAGE_OPENING)
		return mailbox->posted ? &open_step : NULL;
	if (device->stage == STAGE_WAITING && sdb && !sdb->enabled)
		return unless_waiting(device, sdb_awaits_shutdown(device), &raise_step, deadline);
	if (device->stage == STAGE_WAITING)
		return unless_waiting(device, cascade_awaits_slave(device), &show_step, deadline);
	/* Its partners may have the newer scene already, and would not start a second time. */
	if (device->start_due && device_has_restart(device) && clock_now() < device->deadline)
		return &show_step;
	if (device->start_due)
		return unless_waiting(device, cascade_is_behind(device), &start_step, deadline);
	/* Jobs that came before the last scene go first, or an animation would starve them. */
	if (mailbox->posted != mailbox->taken && !has_jobs(device, device->work.jobs))
		return &show_step;
	return has_jobs(device, mailbox->asked) ? &jobs_step : NULL;
}
