/* The loop's side of hw.h, apart from configuration and requests. device.h has the design. */
#include "daemon/output/output.h"

#include <assert.h>
#include <errno.h>
#include <sys/eventfd.h>

#include "daemon/output/i2c/worker.h"
#include "daemon/output/i2c/shared-wires.h"
#include "daemon/output/i2c/recovery.h"
#include "daemon/output/i2c/requests.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

DEFINE_CLEANUP(struct hw *, hw_free)

static void free_departed(struct hw *hw)
{
	for (struct device *device = TAILQ_FIRST(&hw->devices), *next; device; device = next) {
		next = TAILQ_NEXT(device, in_board);
		if (!device->removed)
			continue;

		hw_lock(hw);
		bool back = device->stage == STAGE_DETACHED;
		hw_unlock(hw);

		if (back)
			device_free(device);
	}
}

static int on_news(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct hw *hw = userdata;
	eventfd_t count;

	(void)source;
	(void)events;
	(void)eventfd_read(fd, &count);
	free_departed(hw);
	for (size_t i = 0; i < hw->chip_count; i++) {
		recovery_update(hw->chips[i]);
		pins_update(hw->chips[i]);
	}
	requests_update(hw);
	return 0;
}

int hw_new(sd_event *event, bool simulate, const struct hw_events *events, void *userdata,
           struct hw **ret)
{
	CLEANUP(hw_free) struct hw *hw = NEW(struct hw, 1);

	*hw = (struct hw){
		.event = sd_event_ref(event),
		.events = *events,
		.userdata = userdata,
		.simulate = simulate,
		.simulator = simulator_new(),
	};
	pthread_mutex_init(&hw->lock, NULL);
	TAILQ_INIT(&hw->devices);
	TAILQ_INIT(&hw->requests);

	hw->news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (hw->news_fd < 0)
		return -errno;

	int r = sd_event_add_io(event, &hw->news_source, hw->news_fd, EPOLLIN, on_news, hw);

	if (r < 0)
		return r;
	*ret = TAKE(hw);
	return 0;
}

static void leave_the_loop(struct hw *hw)
{
	struct device *device;

	TAILQ_FOREACH(device, &hw->devices, in_board) {
		device->retry = sd_event_source_disable_unref(device->retry);
		device->pins.timer = sd_event_source_disable_unref(device->pins.timer);
		for (size_t role = 0; role < LINE_ROLES; role++)
			line_ignore(device->lines[role]);
	}
	sd_event_source_disable_unref(hw->news_source);
	sd_event_unref(hw->event);
}

void hw_free(struct hw *hw)
{
	if (!hw)
		return;

	bool stopped = bus_stop_all(hw);

	requests_cancel(hw);
	leave_the_loop(hw);
	/* A stuck worker may wake before the process ends, so all that it can reach has to stay. */
	if (!stopped)
		return;
	while (!TAILQ_EMPTY(&hw->devices))
		device_free(TAILQ_FIRST(&hw->devices));
	simulator_free(hw->simulator);
	closep(&hw->news_fd);
	pthread_mutex_destroy(&hw->lock);
	free(hw->chips);
	free(hw);
}

void hw_show(struct hw *hw, size_t chip, const struct chip_scene *scene, bool whole)
{
	struct device *device = hw->chips[chip];

	device->staged = *scene;
	device->staged_later.count = 0;
	device->is_staged = true;
	device->staged_whole |= whole;
}

void hw_show_later(struct hw *hw, size_t chip, usec_t time, const struct chip_scene *scene)
{
	struct later *later = &hw->chips[chip]->staged_later;

	assert(later->count < CHIP_LATER_FRAMES);
	later->times[later->count] = time;
	later->currents[later->count] = scene->current;
	memcpy(later->pwm[later->count++], scene->pwm, CHIP_MAX_CHANNELS);
}

static void post_later(struct device *device)
{
	(void)device_post_due(device, USEC_NEVER);
	device->mailbox.later = device->staged_later;
	device->staged_later.count = 0;
	if (device->stage != STAGE_DETACHED)
		device->bus->has_mail = true;
}

static void post(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;
	bool restarts = !mailbox->posted || device->staged.run != mailbox->scene.run ||
	                device->staged.on != mailbox->scene.on;

	mailbox->scene = device->staged;
	mailbox->later.next = mailbox->later.count;
	device_post(device);
	if (restarts)
		mailbox->restart = mailbox->posted;
	if (device->staged_whole)
		device_repost(device);
	if (device->reconfigured) {
		mailbox->settings = device->config.settings;
		mailbox->max_transfer = device->config.max_transfer;
		mailbox->has_settings = true;
	}
	if (device->stage != STAGE_DETACHED)
		device->bus->has_mail = true;
}

void hw_commit(struct hw *hw)
{
	struct bus *bus;

	hw_lock(hw);
	for (size_t i = 0; i < hw->chip_count; i++) {
		if (hw->chips[i]->is_staged)
			post(hw->chips[i]);
		if (hw->chips[i]->staged_later.count > 0)
			post_later(hw->chips[i]);
	}
	for (size_t i = 0; i < hw->chip_count; i++)
		if (hw->chips[i]->is_staged && hw->chips[i]->staged_whole)
			cascade_restart(hw->chips[i]);
	hw_unlock(hw);

	/* After the unlock, so that a worker does not wake only to wait for it. */
	LIST_FOREACH(bus, &hw->buses, in_hw) {
		if (bus->has_mail)
			bus_wake(bus);
		bus->has_mail = false;
	}
	for (size_t i = 0; i < hw->chip_count; i++) {
		struct device *device = hw->chips[i];

		if (!device->is_staged)
			continue;
		/* New settings may bring new inputs. */
		if (device->reconfigured)
			pins_sample(device);
		device->is_staged = device->staged_whole = device->reconfigured = false;
	}
}

void hw_suspend(struct hw *hw)
{
	hw->suspended = true;
	for (size_t i = 0; i < hw->chip_count; i++)
		timer_set(hw->chips[i]->retry, USEC_NEVER);
}

void hw_resume(struct hw *hw)
{
	struct line *line;

	hw->suspended = false;
	hw_lock(hw);
	LIST_FOREACH(line, &hw->lines, in_hw)
		line->enabled = false;
	for (size_t i = 0; i < hw->chip_count; i++) {
		hw->chips[i]->failures = 0;
		device_repost(hw->chips[i]);
		device_recall(hw->chips[i]);
	}
	hw_unlock(hw);
}

void hw_get_status(struct hw *hw, size_t chip, struct hw_status *status)
{
	const struct device *device = hw->chips[chip];

	hw_lock(hw);
	*status = (struct hw_status){
		.online = device->online,
		.last_error = device->last_error,
		.frames = device->frames,
		.dropped = device->dropped,
		.messages = device->traffic.messages,
		.bytes = device->traffic.bytes,
		.errors = device->traffic.errors,
		.recoveries = device->recoveries,
		.busy = device->traffic.busy,
	};
	hw_unlock(hw);
}

bool hw_get_simulated_light(struct hw *hw, size_t chip, double microamps[CHIP_MAX_CHANNELS])
{
	struct simulated_chip *simulated = hw->chips[chip]->simulated;

	if (simulated)
		simulated_chip_get_light(simulated, microamps);
	return simulated;
}
