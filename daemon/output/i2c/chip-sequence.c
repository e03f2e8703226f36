/*
 * A step is short and never waits for another chip: it leaves the device in a state that
 * step_next() passes over until the other is ready, and the bus serves the rest meanwhile. After
 * hand_back() the device is the loop's, so that is the last thing that a step does.
 */
#include "daemon/output/i2c/chip-sequence.h"

#include <errno.h>

#include "daemon/output/i2c/shared-wires.h"
#include "daemon/output/i2c/worker.h"
#include "lib/i2c/i2c-dev.h"
#include "lib/i2c/kernel-driver.h"
#include "lib/util/clock.h"

/* The datasheets ask for 10 µs of quiet on each side of SDB's rising edge; drivers allow more. */
#define SDB_QUIET (1 * USEC_PER_MSEC)

/* A bus that takes longer than this to finish its step is stuck, and SDB rises without it. */
#define QUIET_TIMEOUT (250 * USEC_PER_MSEC)

/* A check costs 16 bytes on an IS31FL3746A, so an animation gets one only this often. */
#define POWER_CHECK_INTERVAL (5 * USEC_PER_SEC)

/* The kernel tells nobody when a driver binds, and lets our transfers through as before. */
static void begin_io(struct device *device)
{
	device->work.port.may_be_taken = true;
	device->bus->on_wire = true;
	output_unlock(device->output);
}

static void end_io(struct device *device)
{
	struct device *other;

	output_lock(device->output);
	device->bus->on_wire = false;
	device->traffic = device->work.port.traffic;
	TAILQ_FOREACH(other, &device->bus->queue, in_queue)
		if (other->lines[LINE_SDB] && other->lines[LINE_SDB]->rising)
			bus_wake_all(device->output);
}

static void hand_back(struct device *device, int error, const struct problem *problem)
{
	TAILQ_REMOVE(&device->bus->queue, device, in_queue);
	device->stage = STAGE_DETACHED;
	device->start_due = false;
	device_report_back(device, error, problem);
	bus_wake_all(device->output);
}

static int explain_transfer(const struct device *device, int error, struct problem *problem)
{
	if (error == PORT_TAKEN) {
		kernel_driver_describe(device->bus->node, device->address, problem);
		return error;
	}
	errno = -error;
	return problem_set(problem, error, "0x%02x on %s: %s (%m)", device->address,
	                   device->bus->node, i2c_link_explain(error));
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

	i2c_link_close(&device->work.port);
	if (device->simulated)
		transport = simulated_chip_open(device->simulated);
	else
		r = i2c_dev_open(device->bus->node, device->address, &transport, problem);
	if (r == 0)
		i2c_link_open(&device->work.port, transport);
	return r;
}

/* The configuration cannot see that two spellings are one adapter, so the lock may be our own. */
static void name_twin(const struct device *device, struct problem *problem)
{
	const struct device *other;

	TAILQ_FOREACH(other, &device->output->devices, in_board)
		if (other != device && other->bus == device->bus && !other->removed &&
		    other->address == device->address)
			problem_describe(
				problem,
				"0x%02x on %s is used twice: [chip %s] has it too, on bus \"%s\"",
				device->address, device->bus->node, other->config.name,
				other->config.bus);
}

/* Nothing is written to a part that has yet to give its ID: it may be a clock, or a DAC. */
static int identify(struct device *device, struct problem *problem)
{
	uint8_t id = 0;

	if (device->work.identified)
		return 0;

	int r = device->model->driver->check_id(&device->work.chip, &id);

	if (r == 0)
		return problem_set(problem, -EMEDIUMTYPE,
		                   "0x%02x on %s gives the ID 0x%02x, which is not that of an %s; "
		                   "check the address, or set \"id-check = no\" if it is one",
		                   device->address, device->bus->node, id, device->model->name);
	/* The board's word is then all that there is to go by, as on a model without an ID. */
	if (r == -EOPNOTSUPP)
		log_warning("%s cannot read the ID of 0x%02x, so it is taken for an %s unchecked",
		            device->bus->node, device->address, device->model->name);
	else if (r < 0)
		return explain_transfer(device, r, problem);
	device->work.identified = true;
	return 0;
}

/* Fails only where SDB has to stay low. `insist` is false once the edge is the last hope. */
static int shut_down_for_sdb(struct device *device, bool insist, struct problem *problem)
{
	int r = identify(device, problem);

	if (r == 0 && (r = device->model->driver->shut_down(&device->work.chip)) < 0)
		r = explain_transfer(device, r, problem);
	if (r == 0 || r == -EMEDIUMTYPE)
		return r;
	chip_forget(&device->work.chip);
	if (i2c_is_unanswered(r) && !(device->model->features & CHIP_HAS_I2C_WITH_SDB_LOW))
		return 0;
	return insist ? r : 0;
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
	device->work.identified = !device->config.id_check || !device->model->driver->check_id;
	device->work.power_unchecked = false;
	begin_io(device);
	chip_forget(&device->work.chip);

	int r = open_transport(device, &problem);

	for (size_t role = 0; r == 0 && role < LINE_ROLES; role++)
		if (device->lines[role])
			r = line_prepare(device->lines[role], device, &problem);
	if (r == 0 && shut_down)
		r = shut_down_for_sdb(device, insist, &problem);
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
		bus_wake_all(device->output);
}

static void run_raise(struct device *device)
{
	struct line *sdb = device->lines[LINE_SDB];
	usec_t deadline = clock_now() + QUIET_TIMEOUT;
	struct problem problem;

	sdb->rising = true;
	while (sdb_bus_is_busy(device) && bus_wait(device->bus, deadline))
		continue;

	output_unlock(device->output);
	i2c_link_sleep(SDB_QUIET);
	int r = line_raise(sdb, &problem);
	i2c_link_sleep(SDB_QUIET);
	output_lock(device->output);

	sdb->rising = false;
	sdb->enabled = r == 0;
	bus_wake_all(device->output);
	if (r < 0)
		hand_back(device, r, &problem);
}

static int start_engine(struct device *device)
{
	const struct chip_driver *driver = device->model->driver;

	return driver->start ? driver->start(&device->work.chip, device->work.scene) : 0;
}

/* The loop hears of a scene only while somebody waits for one. */
static void scene_is_out(struct device *device)
{
	device->mailbox.shown = device->mailbox.taken;
	device->frames++;
	if (device->output->request_count > 0)
		output_wake_loop(device->output);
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
	i2c_link_limit(&work->port, mailbox->max_transfer);
	if (mailbox->whole)
		chip_refresh(&work->chip);
	mailbox->whole = false;
	mailbox->taken = mailbox->posted;
	chip_scene_copy(work->scene, mailbox->scene);
	memcpy(work->jobs, mailbox->asked, sizeof(work->jobs));
	return device_has_restart(device);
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
	device->news.came_up = true;
	output_wake_loop(device->output);
	cascade_restart(device);
}

static int send_scene(struct device *device, bool first, bool start, struct problem *problem)
{
	int r = device->model->driver->apply(&device->work.chip, device->work.scene);

	if (r == 0 && first)
		r = check_inputs(device);
	if (r == 0 && start)
		r = start_engine(device);
	return r < 0 ? explain_transfer(device, r, problem) : 0;
}

static void run_show(struct device *device)
{
	bool first = device->stage == STAGE_WAITING;
	bool in_full = first || device->mailbox.whole;
	bool together = take_scene(device) && device->cascade;
	uint64_t messages = device->traffic.messages;
	struct problem problem;

	begin_io(device);
	int r = identify(device, &problem);
	if (r == 0)
		r = send_scene(device, first, !together, &problem);
	end_io(device);

	if (r < 0) {
		hand_back(device, r, &problem);
		return;
	}
	if (device->traffic.messages != messages)
		device->work.power_unchecked = !in_full;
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
	bus_wake_all(device->output);
}

/* A chip that was without power for a moment acknowledges every write, and stays dark. */
static void run_check_power(struct device *device)
{
	struct problem problem;

	begin_io(device);
	int r = device->model->driver->check_power(&device->work.chip);
	end_io(device);

	device->work.power_unchecked = false;
	device->work.next_power_check =
		r == -EOPNOTSUPP ? USEC_NEVER : clock_now() + POWER_CHECK_INTERVAL;
	if (r == 0)
		hand_back(device,
		          problem_set(&problem, -ECONNRESET,
		                      "0x%02x on %s has lost its settings; check its power supply",
		                      device->address, device->bus->node),
		          &problem);
	else if (r < 0 && r != -EOPNOTSUPP)
		fail_transfer(device, r);
}

static int read_pins(struct device *device, struct output_result *result, bool *intb_low)
{
	struct line *intb = device->lines[LINE_INTB];
	int r = device->model->driver->read_pins(&device->work.chip, &result->pin_levels);

	*intb_low = r == 0 && intb && line_is_low(intb);
	return r;
}

static int diagnose(struct device *device)
{
	const struct chip_driver *driver = device->model->driver;
	int r = driver->diagnose(&device->work.chip, device->work.faults);

	if (r == 0)
		r = driver->apply(&device->work.chip, device->work.scene);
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

	bool wants_pins = jobs[OUTPUT_JOB_READ_PINS] > mailbox->done[OUTPUT_JOB_READ_PINS];
	bool wants_diagnosis = jobs[OUTPUT_JOB_DIAGNOSE] > mailbox->done[OUTPUT_JOB_DIAGNOSE];
	struct output_result result = mailbox->result;
	bool intb_low = false;

	begin_io(device);
	int r = wants_pins ? read_pins(device, &result, &intb_low) : 0;
	if (r == 0 && wants_diagnosis)
		r = diagnose(device);
	end_io(device);

	if (r < 0) {
		fail_transfer(device, r);
		return;
	}
	device->work.power_unchecked |= wants_diagnosis;
	mailbox->result = result;
	memcpy(mailbox->faults, device->work.faults,
	       device->model->channels * sizeof(*mailbox->faults));
	mailbox->intb_low = intb_low;
	memcpy(mailbox->done, jobs, sizeof(mailbox->done));
	output_wake_loop(device->output);
}

static void run_leave(struct device *device)
{
	if (device->removed) {
		begin_io(device);
		if (device->work.port.transport && device->work.identified)
			(void)device->model->driver->shut_down(&device->work.chip);
		i2c_link_close(&device->work.port);
		end_io(device);
	}
	hand_back(device, 0, NULL);
}

/* Leaving comes first, so that a chip that takes over an address finds it free. */
static const struct step leave_step = { run_leave, 2 }, start_step = { run_start, 1 };
static const struct step open_step = { run_open, 0 }, raise_step = { run_raise, 0 };
static const struct step show_step = { run_show, 0 }, jobs_step = { run_jobs, 0 };
static const struct step power_step = { run_check_power, 0 };

static const struct step *unless_waiting(const struct device *device, bool waiting,
                                         const struct step *step, usec_t *deadline)
{
	if (!waiting || clock_now() >= device->deadline)
		return step;
	*deadline = MIN(*deadline, device->deadline);
	return NULL;
}

/* A chip that is switched off needs none, and its adapter may be about to sleep. */
static bool power_check_is_due(const struct device *device, usec_t *deadline)
{
	const struct work *work = &device->work;

	if (!device->model->driver->check_power || !work->power_unchecked || !work->scene->on)
		return false;
	*deadline = MIN(*deadline, work->next_power_check);
	return clock_now() >= work->next_power_check;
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
	if (power_check_is_due(device, deadline))
		return &power_step;
	/* Jobs that came before the last scene go first, or an animation would starve them. */
	if (mailbox->posted != mailbox->taken && !has_jobs(device, device->work.jobs))
		return &show_step;
	return has_jobs(device, mailbox->asked) ? &jobs_step : NULL;
}
