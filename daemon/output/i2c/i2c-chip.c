#include "daemon/output/i2c/i2c-chip.h"

#include <sys/eventfd.h>

#include "daemon/output/i2c/recovery.h"
#include "daemon/output/i2c/worker.h"
#include "lib/util/memory.h"

DEFINE_CLEANUP(struct device *, device_free)

void output_wake_loop(struct output *output)
{
	(void)eventfd_write(output->news_fd, 1);
}

int device_new(struct output *output, const struct board_chip *config, struct device **ret)
{
	CLEANUP(device_free) struct device *device = NEW(struct device, 1);

	device->output = output;
	device->model = config->model;
	device->address = config->settings.address;
	device->config = *config;
	device->online = true;
	device->work.chip = (struct chip){
		.model = config->model,
		.io = &device->work.port.base,
		.shadow = xcalloc(1, config->model->driver->shadow_size),
	};

	struct scene_shape shape = chip_scene_shape(config->model, &config->settings);

	device->work.faults = NEW(struct channel_fault, config->model->channels);
	device->mailbox.faults = NEW(struct channel_fault, config->model->channels);
	device->staged = chip_scene_new(shape);
	device->mailbox.scene = chip_scene_new(shape);
	device->work.scene = chip_scene_new(shape);
	device->staged_later.frames = xcalloc(CHIP_QUEUED_FRAMES, chip_frame_size(device->staged));
	device->mailbox.later.frames = xcalloc(CHIP_QUEUED_FRAMES, chip_frame_size(device->staged));

	int r = recovery_init(device);

	if (r >= 0)
		r = pins_init(device);
	if (r >= 0 && (output->simulate || config->on_sim_bus))
		r = simulator_add(output->simulator, config, &device->simulated);
	if (r < 0)
		return r;
	*ret = TAKE(device);
	return 0;
}

void device_free(struct device *device)
{
	struct output *output = device->output;

	if (device->in_board.tqe_prev) {
		output_lock(output);
		TAILQ_REMOVE(&output->devices, device, in_board);
		output_unlock(output);
	}
	i2c_link_close(&device->work.port);
	for (size_t role = 0; role < LINE_ROLES; role++)
		line_unref(device->lines[role]);
	bus_unref(device->bus);
	simulator_remove(device->simulated);
	sd_event_source_disable_unref(device->retry);
	sd_event_source_disable_unref(device->pins.timer);
	free(device->work.faults);
	free(device->mailbox.faults);
	free(device->staged);
	free(device->mailbox.scene);
	free(device->work.scene);
	free(device->staged_later.frames);
	free(device->mailbox.later.frames);
	free(device->work.chip.shadow);
	free(device);
}

bool device_is_coming(const struct device *device)
{
	return !device->removed && (device->recalled || device->stage == STAGE_OPENING);
}

void device_post(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;

	if (device->stage == STAGE_RUNNING && mailbox->posted != mailbox->taken)
		device->dropped++;
	mailbox->posted++;
}

usec_t device_post_due(struct device *device, usec_t now)
{
	struct mailbox *mailbox = &device->mailbox;
	struct later *later = &mailbox->later;
	size_t size = chip_frame_size(mailbox->scene);

	for (; later->next < later->count; later->next++) {
		if (later->times[later->next] > now)
			return later->times[later->next];
		memcpy(mailbox->scene->current, later->frames + later->next * size, size);
		device_post(device);
	}
	return USEC_NEVER;
}

void device_repost(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;

	mailbox->whole = true;
	if (mailbox->posted && mailbox->posted == mailbox->taken)
		mailbox->posted++;
	mailbox->restart = mailbox->posted;
}

void device_report_back(struct device *device, int error, const struct problem *problem)
{
	device->news.came_back = true;
	device->news.error = error;
	if (error < 0)
		device->problem = *problem;
	output_wake_loop(device->output);
}

void device_recall(struct device *device)
{
	device->recalled = true;
	if (device->stage != STAGE_DETACHED)
		bus_wake(device->bus);
	else if (!device->news.came_back)
		device_report_back(device, 0, NULL);
}
