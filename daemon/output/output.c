#include "daemon/output/output.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

#include "daemon/output/backends.h"
#include "daemon/output/requests.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"

struct output {
	struct output_host host;
	sd_event_source *wake_source;
	bool simulate;
	struct backend **backends; /* one for each of backend_types */
	struct output_chip **chips;
	size_t chip_count;
	struct requests requests;
};

DEFINE_CLEANUP(struct output *, output_free)

static int on_wake(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED, void *userdata)
{
	struct output *output = userdata;
	eventfd_t count;

	(void)eventfd_read(fd, &count);
	for (size_t i = 0; i < backend_type_count; i++)
		output->backends[i]->ops->update(output->backends[i]);
	requests_update(&output->requests);
	return 0;
}

int output_new(sd_event *event, bool simulate, const struct output_events *events, void *userdata,
               struct output **ret)
{
	CLEANUP(output_free) struct output *output = NEW(struct output, 1);
	struct output_host *host = &output->host;

	*output = (struct output){
		.host = { .event = sd_event_ref(event), .events = *events, .userdata = userdata },
		.simulate = simulate,
		.backends = NEW(struct backend *, backend_type_count),
		.requests.host = host,
	};
	pthread_mutex_init(&host->lock, NULL);
	for (size_t i = 0; i < backend_type_count; i++)
		output->backends[i] = backend_types[i]->create(host);

	host->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (host->wake_fd < 0)
		return -errno;

	int r = sd_event_add_io(event, &output->wake_source, host->wake_fd, EPOLLIN, on_wake,
	                        output);

	if (r < 0)
		return r;
	*ret = TAKE(output);
	return 0;
}

void output_free(struct output *output)
{
	bool stopped = true;

	if (!output)
		return;
	for (size_t i = 0; i < backend_type_count; i++)
		stopped &= output->backends[i]->ops->stop(output->backends[i]);
	requests_cancel(&output->requests);
	sd_event_source_disable_unref(output->wake_source);
	sd_event_unref(output->host.event);

	/* A stuck worker may wake before the process ends, so all that it can reach has to stay. */
	if (!stopped)
		return;
	for (size_t i = 0; i < backend_type_count; i++)
		output->backends[i]->ops->free(output->backends[i]);
	closep(&output->host.wake_fd);
	pthread_mutex_destroy(&output->host.lock);
	free(output->backends);
	free(output->chips);
	free(output);
}

/* NULL for a simulated chip, in a build that has no simulator. */
static struct backend *backend_for(const struct output *output, const struct board_chip *config)
{
	for (size_t i = 0; i < backend_type_count; i++)
		if (backend_types[i]->drives(config, output->simulate))
			return output->backends[i];
	return NULL;
}

bool output_is_same_hardware(void *output, size_t before, const struct board_chip *config)
{
	const struct output_chip *chip = ((struct output *)output)->chips[before];

	return chip->backend == backend_for(output, config) &&
	       chip->backend->ops->is_same_hardware(chip, config);
}

/* Removes those of `chips` that are not among `kept`. A sync waits for the ones that may be lit. */
static void remove_chips(struct output *output, struct output_chip *const *chips, size_t count,
                         struct output_chip *const *kept, size_t kept_count)
{
	for (size_t i = 0; i < count; i++) {
		bool is_kept = false;

		for (size_t k = 0; k < kept_count; k++)
			is_kept |= kept[k] == chips[i];
		if (is_kept)
			continue;
		requests_forget_chip(&output->requests, chips[i]);
		chips[i]->leaving = chips[i]->online;
		output->host.leaving_count += chips[i]->leaving;
		chips[i]->backend->ops->remove_chip(chips[i]);
	}
}

static void set_config(struct output_chip *chip, size_t index, const struct board_chip *config)
{
	host_lock(chip->host);
	board_chip_copy(&chip->config, config);
	host_unlock(chip->host);
	board_chip_copy(&chip->staged.config, config);
	chip->index = index;
	chip->staged.has_config = true;
	chip->staged.has_scene = false;
}

static int add_chip(const struct output *output, const struct board_chip *config,
                    struct output_chip **ret)
{
	struct backend *backend = backend_for(output, config);

	if (backend)
		return backend->ops->add_chip(backend, config, ret);
	log_error("%s: the simulator was left out of this build", config->name);
	return -ENOTSUP;
}

int output_configure(struct output *output, const struct board_diff *diff)
{
	const struct board *board = diff->after;
	CLEANUP(free) struct output_chip **chips = NEW(struct output_chip *, board->chip_count + 1);

	for (size_t i = 0; i < board->chip_count; i++) {
		size_t before = diff->chips[i].same_hardware;
		int r = 0;

		if (before != NO_CHIP)
			chips[i] = output->chips[before];
		else
			r = add_chip(output, &board->chips[i], &chips[i]);
		if (r < 0) {
			remove_chips(output, chips, i, output->chips, output->chip_count);
			return r;
		}
	}
	remove_chips(output, output->chips, output->chip_count, chips, board->chip_count);
	free(output->chips);
	output->chips = TAKE(chips);
	output->chip_count = board->chip_count;

	for (size_t i = 0; i < board->chip_count; i++)
		set_config(output->chips[i], i, &board->chips[i]);
	for (size_t i = 0; i < backend_type_count; i++)
		output->backends[i]->ops->configure(output->backends[i], diff, output->chips);
	return 0;
}

void output_set_scene(struct output *output, size_t chip, const struct chip_scene *scene,
                      bool resend_all)
{
	struct staged *staged = &output->chips[chip]->staged;

	chip_scene_copy(staged->scene, scene);
	staged->queue.count = 0;
	staged->has_scene = true;
	staged->resend_all |= resend_all;
}

void output_queue_frame(struct output *output, size_t chip, usec_t time,
                        const struct chip_scene *scene)
{
	struct frame_queue *queue = &output->chips[chip]->staged.queue;
	size_t size = chip_frame_size(scene);

	assert(queue->count < CHIP_QUEUED_FRAMES);
	queue->times[queue->count] = time;
	memcpy(queue->frames + queue->count++ * size, scene->current, size);
}

void output_commit(struct output *output)
{
	for (size_t i = 0; i < backend_type_count; i++)
		output->backends[i]->ops->commit(output->backends[i]);
	for (size_t i = 0; i < output->chip_count; i++) {
		struct staged *staged = &output->chips[i]->staged;

		if (staged->has_scene)
			staged->has_scene = staged->has_config = staged->resend_all = false;
	}
}

int output_request(struct output *output, size_t chip, enum output_job job, output_done_fn done,
                   void *userdata)
{
	const struct chip_driver *driver = output->chips[chip]->config.model->driver;
	const struct request_spec spec = { job, false, OUTPUT_TIMEOUT, done, userdata };

	if ((job == OUTPUT_JOB_READ_PINS && !driver->read_pins) ||
	    (job == OUTPUT_JOB_DIAGNOSE && !driver->diagnose))
		return -EOPNOTSUPP;
	return requests_add(&output->requests, &spec, &output->chips[chip], 1);
}

int output_sync(struct output *output, usec_t timeout, output_done_fn done, void *userdata)
{
	const struct request_spec spec = { OUTPUT_JOB_SYNC, true, MIN(timeout, OUTPUT_TIMEOUT),
		                           done, userdata };

	return requests_add(&output->requests, &spec, output->chips, output->chip_count);
}

void output_suspend(struct output *output)
{
	output->host.suspended = true;
	for (size_t i = 0; i < backend_type_count; i++)
		if (output->backends[i]->ops->suspend)
			output->backends[i]->ops->suspend(output->backends[i]);
}

void output_resume(struct output *output)
{
	output->host.suspended = false;
	for (size_t i = 0; i < backend_type_count; i++)
		if (output->backends[i]->ops->resume)
			output->backends[i]->ops->resume(output->backends[i]);
}

void output_get_status(struct output *output, size_t index, struct output_status *status)
{
	const struct output_chip *chip = output->chips[index];

	*status = (struct output_status){
		.online = chip->online,
		.last_error = chip->last_error,
		.recoveries = chip->recoveries,
	};
	host_lock(&output->host);
	mailbox_get_counts(chip->mailbox, status);
	if (chip->backend->ops->get_traffic)
		chip->backend->ops->get_traffic(chip, status);
	host_unlock(&output->host);
}

const double *output_get_simulated_light(struct output *output, size_t chip)
{
	const struct backend_ops *ops = output->chips[chip]->backend->ops;

	return ops->get_simulated_light ? ops->get_simulated_light(output->chips[chip]) : NULL;
}
