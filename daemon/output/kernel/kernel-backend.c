/* The back end of `model = kernel`: the event loop's side of its workers. */
#include <errno.h>
#include <string.h>

#include "daemon/output/backend.h"
#include "daemon/output/kernel/worker.h"
#include "lib/util/clock.h"
#include "lib/util/list.h"
#include "lib/util/memory.h"
#include "lib/util/thread.h"

/* Giving a trigger its settings back includes a wait for udev. */
#define STOP_TIMEOUT (4 * USEC_PER_SEC)
#define PLACE "kernel LEDs"

struct kernel_backend {
	struct backend base;
	struct output_host *host;
	bool is_simulated;
	struct kernel_chip *chips;
};

static struct kernel_backend *own(struct backend *backend)
{
	return (struct kernel_backend *)backend;
}

static void give_order(struct kernel_chip *chip, enum kernel_order order)
{
	host_lock(chip->base.host);
	chip->order = order;
	host_unlock(chip->base.host);
	(void)eventfd_write(chip->wake_fd, 1);
}

static int start_worker(struct kernel_chip *chip)
{

	chip->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (chip->wake_fd < 0)
		return -errno;
	return thread_start(kernel_worker_run, chip, &chip->thread);
}

/* Its worker must have been joined. */
static void free_chip(struct kernel_chip *chip)
{
	LIST_UNLINK(own(chip->base.backend)->chips, chip);
	closep(&chip->wake_fd);
	output_chip_clear(&chip->base);
	free(chip);
}

static int add_chip(struct backend *backend, const struct board_chip *config,
                    struct output_chip **ret)
{
	struct kernel_chip *chip = NEW(struct kernel_chip, 1);

	output_chip_init(&chip->base, own(backend)->host, backend, config);
	chip->is_simulated = own(backend)->is_simulated;
	LIST_APPEND(own(backend)->chips, chip);

	int r = start_worker(chip);

	if (r < 0) {
		free_chip(chip);
		return r;
	}
	*ret = &chip->base;
	return 0;
}

static void remove_chip(struct output_chip *chip)
{
	give_order((struct kernel_chip *)chip, KERNEL_REMOVE);
}

static bool is_same_hardware(const struct output_chip *chip, const struct board_chip *config)
{
	const struct kernel_settings *a = kernel_settings(&chip->config.settings);
	const struct kernel_settings *b = kernel_settings(&config->settings);

	for (size_t i = 0; i < a->count; i++)
		if (strcmp(a->devices[i].folder, b->devices[i].folder) != 0)
			return false;
	return a->count == b->count;
}

/* A new chip would otherwise take what a leaving one shows for the devices' former state. */
static void start_waiting_chips(struct kernel_backend *backend)
{
	LIST_EACH(chip, backend->chips)
		if (chip->order == KERNEL_REMOVE)
			return;
	LIST_EACH(chip, backend->chips)
		if (chip->order == KERNEL_WAIT)
			give_order(chip, KERNEL_RUN);
}

static void configure(struct backend *backend, const struct board_diff *diff UNUSED,
                      struct output_chip *const *chips UNUSED)
{
	start_waiting_chips(own(backend));
}

static void commit(struct backend *backend)
{
	LIST_EACH(chip, own(backend)->chips) {
		host_lock(chip->base.host);
		bool has_mail = chip->order != KERNEL_REMOVE && output_chip_post(&chip->base);
		host_unlock(chip->base.host);

		if (has_mail)
			(void)eventfd_write(chip->wake_fd, 1);
	}
}

static void update(struct backend *backend)
{
	for (struct kernel_chip *chip = own(backend)->chips, *next; chip; chip = next) {
		next = chip->next;

		host_lock(chip->base.host);
		struct problem problem = chip->problem;
		bool has_ended = chip->has_ended;
		host_unlock(chip->base.host);

		if (has_ended) {
			(void)pthread_join(chip->thread, NULL);
			free_chip(chip);
		} else if (chip->order == KERNEL_RUN && problem.text[0]) {
			output_chip_set_offline(&chip->base, PLACE, &problem);
		} else if (chip->order == KERNEL_RUN) {
			output_chip_set_online(&chip->base, PLACE);
		}
	}
	start_waiting_chips(own(backend));
}

static bool stop(struct backend *backend)
{
	struct timespec until = clock_to_timespec(clock_read(CLOCK_REALTIME) + STOP_TIMEOUT);
	bool all_stopped = true;

	LIST_EACH(chip, own(backend)->chips)
		if (chip->order != KERNEL_REMOVE)
			give_order(chip, KERNEL_EXIT);
	LIST_EACH(chip, own(backend)->chips) {
		if (pthread_timedjoin_np(chip->thread, NULL, &until) == 0)
			continue;
		log_warning("%s is stuck in a write; not waiting for it", chip->base.config.name);
		(void)pthread_detach(chip->thread);
		all_stopped = false;
	}
	return all_stopped;
}

static void free_backend(struct backend *backend)
{
	while (own(backend)->chips)
		free_chip(own(backend)->chips);
	free(backend);
}

static void get_traffic(const struct output_chip *base, struct output_status *status)
{
	const struct kernel_chip *chip = (const struct kernel_chip *)base;

	status->messages = chip->traffic.writes;
	status->bytes = chip->traffic.bytes;
	status->errors = chip->traffic.errors;
	status->busy = chip->busy;
}

static void resume(struct backend *backend)
{
	LIST_EACH(chip, own(backend)->chips) {
		host_lock(chip->base.host);
		mailbox_resend_all(chip->base.mailbox);
		host_unlock(chip->base.host);
		(void)eventfd_write(chip->wake_fd, 1);
	}
}

static const struct backend_ops ops = {
	.add_chip = add_chip,
	.remove_chip = remove_chip,
	.is_same_hardware = is_same_hardware,
	.configure = configure,
	.commit = commit,
	.update = update,
	.stop = stop,
	.free = free_backend,
	.get_traffic = get_traffic,
	.resume = resume,
};

static struct backend *create(struct output_host *host)
{
	struct kernel_backend *backend = NEW(struct kernel_backend, 1);

	*backend = (struct kernel_backend){ .base.ops = &ops, .host = host };
	return &backend->base;
}

static struct backend *create_simulated(struct output_host *host)
{
	struct backend *backend = create(host);

	own(backend)->is_simulated = true;
	return backend;
}

static bool drives(const struct board_chip *config, bool simulate)
{
	return config->model == kernel_models && !simulate;
}

static bool drives_simulated(const struct board_chip *config, bool simulate)
{
	return config->model == kernel_models && simulate;
}

const struct backend_type kernel_backend = { drives, create };
const struct backend_type simulated_kernel_backend = { drives_simulated, create_simulated };
