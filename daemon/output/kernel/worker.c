#include "daemon/output/kernel/worker.h"

#include <errno.h>
#include <string.h>

#include "daemon/output/kernel/hotplug.h"
#include "lib/util/clock.h"
#include "lib/util/memory.h"

#define FIRST_RETRY (20 * USEC_PER_MSEC)
#define LAST_RETRY (30 * USEC_PER_SEC)

struct worker {
	struct kernel_chip *chip;
	struct board_chip config;
	struct chip_scene *scene;
	bool has_scene;
	uint32_t restart_count; /* of the blinks that run */

	struct kernel_settings wired; /* owns the devices' patterns */
	struct led_device devices[KERNEL_MAX_DEVICES];
	bool has_failed[KERNEL_MAX_DEVICES]; /* such a device is left alone until the next search */
	struct hotplug hotplug;
	usec_t next_search, retry_delay;

	/* The chip gets a copy after each turn. */
	struct problem problem;
	struct device_traffic traffic;
};

static void note_failure(struct worker *worker, size_t device, const struct problem *problem,
                         bool needs_retry)
{
	worker->has_failed[device] = true;
	if (!worker->problem.text[0])
		worker->problem = *problem;
	if (needs_retry && worker->next_search == USEC_NEVER) {
		worker->retry_delay = CLAMP(2 * worker->retry_delay, FIRST_RETRY, LAST_RETRY);
		worker->next_search = clock_now() + worker->retry_delay;
	}
}

/* An absent device costs no retry, since hotplug announces it. */
static void search(struct worker *worker)
{
	worker->problem.text[0] = '\0';
	worker->next_search = USEC_NEVER;
	for (size_t i = 0; i < worker->wired.count; i++) {
		bool is_watched = hotplug_watch(&worker->hotplug, worker->devices[i].pattern);
		struct problem problem;
		int r = device_find(&worker->devices[i], &problem);

		worker->has_failed[i] = false;
		if (r < 0)
			note_failure(worker, i, &problem, r != -ENODEV || !is_watched);
	}
}

/* A device that is only one part of an LED has no green of its own, and shows white. */
static void find_color(const struct worker *worker, size_t device, uint8_t rgb[3])
{
	const struct chip_settings *settings = &worker->config.settings;
	unsigned green = kernel_settings(settings)->devices[device].green_channel;
	const struct chip_scene *scene = worker->scene;

	memset(rgb, scene->on ? scene->pwm[device] : 0, 3);
	if (scene->on && green > 0 && settings->balance[green - 1] > 0)
		memcpy(rgb + 1, scene->pwm + green - 1, 2);
}

static bool blinks(const struct worker *worker, size_t device)
{
	return !worker->has_failed[device] && worker->devices[device].blinker != BLINKER_NONE;
}

/* All blinks start together, once all can, so that they are in step. False while they wait. */
static bool start_blinks(struct worker *worker)
{
	bool is_due = worker->restart_count != worker->scene->restart_count;
	usec_t now = clock_now();
	struct problem problem;

	for (size_t i = 0; i < worker->wired.count; i++) {
		if (blinks(worker, i) && device_awaits_access(&worker->devices[i]))
			return false;
		is_due |= blinks(worker, i) && !worker->devices[i].is_blinking;
	}
	worker->restart_count = worker->scene->restart_count;
	for (size_t i = 0; i < worker->wired.count && is_due; i++)
		if (blinks(worker, i) && device_start_blink(&worker->devices[i], now, &problem) < 0)
			note_failure(worker, i, &problem, true);
	return true;
}

/* Returns whether the scene shows, on the devices that work. Lowers `next` to the next turn. */
static bool show(struct worker *worker, usec_t *next)
{
	const struct kernel_program *program = worker->scene->program;

	if (clock_now() >= worker->next_search)
		search(worker);
	for (size_t i = 0; i < worker->wired.count; i++) {
		struct problem problem;
		uint8_t rgb[3];

		find_color(worker, i, rgb);
		if (!worker->has_failed[i] &&
		    device_show(&worker->devices[i], rgb, program->blinks[i], next, &problem) < 0)
			note_failure(worker, i, &problem, true);
	}

	bool shows = start_blinks(worker);

	if (!worker->problem.text[0])
		worker->retry_delay = 0;
	*next = MIN(*next, worker->next_search);
	return shows;
}

static void search_at_once(struct worker *worker)
{
	worker->next_search = worker->retry_delay = 0;
}

/* With the lock held. Returns whether there was a new scene. */
static bool take_mail(struct worker *worker, bool *resend_all)
{
	struct mailbox *mailbox = worker->chip->base.mailbox;
	const void *settings_before = worker->config.settings.family;

	if (!mailbox_has_new_scene(mailbox))
		return false;
	mailbox_take_config(mailbox, &worker->config);
	*resend_all = mailbox_take_resend_all(mailbox);
	/* A reload often follows a repair. */
	if (*resend_all || worker->config.settings.family != settings_before)
		search_at_once(worker);
	mailbox_take_scene(mailbox, worker->scene);
	mailbox_set_running(mailbox, true);
	worker->has_scene = true;
	return true;
}

/* With the lock held. */
static void report(const struct worker *worker)
{
	struct kernel_chip *chip = worker->chip;

	chip->traffic = worker->traffic;
	if (strcmp(chip->problem.text, worker->problem.text) != 0) {
		chip->problem = worker->problem;
		host_wake_loop(chip->base.host);
	}
}

/* Shows scenes until the loop says otherwise, and returns that order. */
static enum kernel_order serve(struct worker *worker)
{
	struct kernel_chip *chip = worker->chip;
	struct output_host *host = chip->base.host;
	bool is_unshown = false;

	for (;;) {
		usec_t start = clock_now(), next = USEC_NEVER;
		bool resend_all = false;

		host_lock(host);
		enum kernel_order order = chip->order;
		bool may_write = order == KERNEL_RUN || (order == KERNEL_EXIT && worker->has_scene);

		if (may_write) {
			next = mailbox_post_due(chip->base.mailbox, start);
			is_unshown |= take_mail(worker, &resend_all);
		}
		host_unlock(host);

		for (size_t i = 0; i < worker->wired.count && resend_all; i++)
			device_forget(&worker->devices[i]);

		bool shows = may_write && worker->has_scene && show(worker, &next);

		host_lock(host);
		chip->busy += clock_now() - start;
		report(worker);
		if (shows && is_unshown) {
			mailbox_mark_applied(chip->base.mailbox);
			output_chip_mark_shown(&chip->base);
			is_unshown = false;
		}
		host_unlock(host);

		if (order == KERNEL_REMOVE || order == KERNEL_EXIT)
			return order;
		if (hotplug_wait(&worker->hotplug, chip->wake_fd, next))
			search_at_once(worker);
	}
}

void *kernel_worker_run(void *userdata)
{
	CLEANUP(free) struct worker *worker = NEW(struct worker, 1);
	struct kernel_chip *chip = userdata;
	struct output_host *host = chip->base.host;

	(void)pthread_setname_np(pthread_self(), "isledd-leds");
	host_lock(host);
	board_chip_copy(&worker->config, &chip->base.config);
	host_unlock(host);
	worker->chip = chip;
	worker->scene = chip_scene_new(chip_scene_shape(kernel_models, &worker->config.settings));
	worker->hotplug = chip->is_simulated ? (struct hotplug){ -1, -1 } : hotplug_open();
	if (!chip->is_simulated)
		worker->wired = *kernel_settings(&worker->config.settings);
	for (size_t i = 0; i < worker->wired.count; i++)
		worker->devices[i] =
			(struct led_device){ .pattern = worker->wired.devices[i].folder,
			                     .traffic = &worker->traffic };

	enum kernel_order order = serve(worker);

	for (size_t i = 0; i < worker->wired.count; i++)
		device_release(&worker->devices[i], order == KERNEL_EXIT);
	hotplug_close(&worker->hotplug);
	chip_settings_clear(&worker->config.settings);
	free(worker->scene);

	host_lock(host);
	chip->has_ended = true;
	host_unlock(host);
	host_wake_loop(host);
	return NULL;
}
