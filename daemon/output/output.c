/* The loop's side of hw.h, apart from configuration and requests. device.h has the design. */
#include "daemon/output/output.h"

#include <assert.h>
#include <errno.h>
#include <sys/eventfd.h>

#include "daemon/output/i2c/recovery.h"
#include "daemon/output/i2c/requests.h"
#include "daemon/output/i2c/shared-wires.h"
#include "daemon/output/i2c/worker.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

DEFINE_CLEANUP(struct output *, output_free)

static void free_departed(struct output *output)
{
	for (struct device *device = TAILQ_FIRST(&output->devices), *next; device; device = next) {
		next = TAILQ_NEXT(device, in_board);
		if (!device->removed)
			continue;

		output_lock(output);
		bool back = device->stage == STAGE_DETACHED;
		output_unlock(output);

		if (back)
			device_free(device);
	}
}

static int on_news(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct output *output = userdata;
	eventfd_t count;

	(void)source;
	(void)events;
	(void)eventfd_read(fd, &count);
	free_departed(output);
	for (size_t i = 0; i < output->chip_count; i++) {
		recovery_update(output->chips[i]);
		pins_update(output->chips[i]);
	}
	requests_update(output);
	return 0;
}

int output_new(sd_event *event, bool simulate, const struct output_events *events, void *userdata,
               struct output **ret)
{
	CLEANUP(output_free) struct output *output = NEW(struct output, 1);

	*output = (struct output){
		.event = sd_event_ref(event),
		.events = *events,
		.userdata = userdata,
		.simulate = simulate,
		.simulator = simulator_new(),
	};
	pthread_mutex_init(&output->lock, NULL);
	TAILQ_INIT(&output->devices);
	TAILQ_INIT(&output->requests);

	output->news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (output->news_fd < 0)
		return -errno;

	int r = sd_event_add_io(event, &output->news_source, output->news_fd, EPOLLIN, on_news,
	                        output);

	if (r < 0)
		return r;
	*ret = TAKE(output);
	return 0;
}

static void leave_the_loop(struct output *output)
{
	struct device *device;

	TAILQ_FOREACH(device, &output->devices, in_board) {
		device->retry = sd_event_source_disable_unref(device->retry);
		device->pins.timer = sd_event_source_disable_unref(device->pins.timer);
		for (size_t role = 0; role < LINE_ROLES; role++)
			line_ignore(device->lines[role]);
	}
	sd_event_source_disable_unref(output->news_source);
	sd_event_unref(output->event);
}

void output_free(struct output *output)
{
	if (!output)
		return;

	bool stopped = bus_stop_all(output);

	requests_cancel(output);
	leave_the_loop(output);
	/* A stuck worker may wake before the process ends, so all that it can reach has to stay. */
	if (!stopped)
		return;
	while (!TAILQ_EMPTY(&output->devices))
		device_free(TAILQ_FIRST(&output->devices));
	simulator_free(output->simulator);
	closep(&output->news_fd);
	pthread_mutex_destroy(&output->lock);
	free(output->chips);
	free(output);
}

void output_set_scene(struct output *output, size_t chip, const struct chip_scene *scene,
                      bool resend_all)
{
	struct device *device = output->chips[chip];

	chip_scene_copy(device->staged, scene);
	device->staged_later.count = 0;
	device->is_staged = true;
	device->staged_whole |= resend_all;
}

void output_queue_frame(struct output *output, size_t chip, usec_t time,
                        const struct chip_scene *scene)
{
	struct later *later = &output->chips[chip]->staged_later;

	assert(later->count < CHIP_QUEUED_FRAMES);
	later->times[later->count] = time;
	memcpy(later->frames + later->count++ * chip_frame_size(scene), scene->current,
	       chip_frame_size(scene));
}

static void post_later(struct device *device)
{
	(void)device_post_due(device, USEC_NEVER);

	struct later spent = device->mailbox.later;

	device->mailbox.later = device->staged_later;
	device->staged_later = (struct later){ .frames = spent.frames };
	if (device->stage != STAGE_DETACHED)
		device->bus->has_mail = true;
}

static void post(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;
	bool restarts = !mailbox->posted ||
	                device->staged->restart_count != mailbox->scene->restart_count ||
	                device->staged->on != mailbox->scene->on;

	chip_scene_copy(mailbox->scene, device->staged);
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

void output_commit(struct output *output)
{
	struct bus *bus;

	output_lock(output);
	for (size_t i = 0; i < output->chip_count; i++) {
		if (output->chips[i]->is_staged)
			post(output->chips[i]);
		if (output->chips[i]->staged_later.count > 0)
			post_later(output->chips[i]);
	}
	for (size_t i = 0; i < output->chip_count; i++)
		if (output->chips[i]->is_staged && output->chips[i]->staged_whole)
			cascade_restart(output->chips[i]);
	output_unlock(output);

	/* After the unlock, so that a worker does not wake only to wait for it. */
	LIST_FOREACH(bus, &output->buses, in_hw) {
		if (bus->has_mail)
			bus_wake(bus);
		bus->has_mail = false;
	}
	for (size_t i = 0; i < output->chip_count; i++) {
		struct device *device = output->chips[i];

		if (!device->is_staged)
			continue;
		/* New settings may bring new inputs. */
		if (device->reconfigured)
			pins_sample(device);
		device->is_staged = device->staged_whole = device->reconfigured = false;
	}
}

void output_suspend(struct output *output)
{
	output->suspended = true;
	for (size_t i = 0; i < output->chip_count; i++)
		timer_set(output->chips[i]->retry, USEC_NEVER);
}

void output_resume(struct output *output)
{
	struct line *line;

	output->suspended = false;
	output_lock(output);
	LIST_FOREACH(line, &output->lines, in_hw)
		line->enabled = false;
	for (size_t i = 0; i < output->chip_count; i++) {
		output->chips[i]->failures = 0;
		device_repost(output->chips[i]);
		device_recall(output->chips[i]);
	}
	output_unlock(output);
}

void output_get_status(struct output *output, size_t chip, struct output_status *status)
{
	const struct device *device = output->chips[chip];

	output_lock(output);
	*status = (struct output_status){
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
	output_unlock(output);
}

const double *output_get_simulated_light(struct output *output, size_t chip)
{
	struct simulated_chip *simulated = output->chips[chip]->simulated;

	return simulated ? simulated_chip_get_light(simulated) : NULL;
}
