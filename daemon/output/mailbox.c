#include "daemon/output/mailbox.h"

#include <string.h>

#include "lib/util/memory.h"

#define JOB_KINDS (OUTPUT_JOB_DIAGNOSE + 1)

/* Scenes and jobs are numbered from 1, so "is it done yet" is a comparison. */
struct mailbox {
	struct chip_scene *scene;
	struct frame_queue queue;
	uint64_t posted, taken, applied, shown; /* the last scene to have come that far */
	uint64_t restart;                       /* the last scene that restarts the program */
	bool resend_all, running;
	uint64_t frames, dropped;

	struct board_chip config;
	bool has_config;

	uint64_t jobs_asked[JOB_KINDS], jobs_taken[JOB_KINDS], jobs_done[JOB_KINDS];
	uint8_t pin_levels;
	struct channel_fault *faults;
	size_t faults_size;
};

struct mailbox *mailbox_new(const struct board_chip *config)
{
	struct mailbox *mailbox = NEW(struct mailbox, 1);

	mailbox->scene = chip_scene_new(chip_scene_shape(config->model, &config->settings));
	mailbox->queue.frames = xcalloc(CHIP_QUEUED_FRAMES, chip_frame_size(mailbox->scene));
	mailbox->faults_size = config->model->channels * sizeof(*mailbox->faults);
	mailbox->faults = xcalloc(1, mailbox->faults_size);
	return mailbox;
}

void mailbox_free(struct mailbox *mailbox)
{
	chip_settings_clear(&mailbox->config.settings);
	free(mailbox->scene);
	free(mailbox->queue.frames);
	free(mailbox->faults);
	free(mailbox);
}

static void count_new_scene(struct mailbox *mailbox)
{
	if (mailbox->running && mailbox_has_new_scene(mailbox))
		mailbox->dropped++;
	mailbox->posted++;
}

void mailbox_post_scene(struct mailbox *mailbox, const struct chip_scene *scene)
{
	bool restarts = !mailbox->posted || scene->restart_count != mailbox->scene->restart_count ||
	                scene->on != mailbox->scene->on;

	chip_scene_copy(mailbox->scene, scene);
	mailbox->queue.next = mailbox->queue.count;
	count_new_scene(mailbox);
	if (restarts)
		mailbox->restart = mailbox->posted;
}

usec_t mailbox_post_due(struct mailbox *mailbox, usec_t now)
{
	struct frame_queue *queue = &mailbox->queue;
	size_t size = chip_frame_size(mailbox->scene);

	for (; queue->next < queue->count; queue->next++) {
		if (queue->times[queue->next] > now)
			return queue->times[queue->next];
		memcpy(mailbox->scene->current, queue->frames + queue->next * size, size);
		count_new_scene(mailbox);
	}
	return USEC_NEVER;
}

void mailbox_post_frames(struct mailbox *mailbox, struct frame_queue *queue)
{
	uint8_t *spare = mailbox->queue.frames;

	(void)mailbox_post_due(mailbox, USEC_NEVER);
	mailbox->queue = *queue;
	*queue = (struct frame_queue){ .frames = spare };
}

static void swap_config(struct mailbox *mailbox, struct board_chip *config)
{
	struct board_chip old = mailbox->config;

	mailbox->config = *config;
	*config = old;
}

void mailbox_post_config(struct mailbox *mailbox, struct board_chip *config)
{
	swap_config(mailbox, config);
	mailbox->has_config = true;
}

void mailbox_take_config(struct mailbox *mailbox, struct board_chip *config)
{
	if (mailbox->has_config)
		swap_config(mailbox, config);
	mailbox->has_config = false;
}

void mailbox_resend_all(struct mailbox *mailbox)
{
	mailbox->resend_all = true;
	if (mailbox_has_scene(mailbox) && !mailbox_has_new_scene(mailbox))
		mailbox->posted++;
	mailbox->restart = mailbox->posted;
}

bool mailbox_take_resend_all(struct mailbox *mailbox)
{
	bool resend_all = mailbox->resend_all;

	mailbox->resend_all = false;
	return resend_all;
}

void mailbox_set_running(struct mailbox *mailbox, bool running)
{
	mailbox->running = running;
}

bool mailbox_has_scene(const struct mailbox *mailbox)
{
	return mailbox->posted > 0;
}

bool mailbox_has_new_scene(const struct mailbox *mailbox)
{
	return mailbox->posted != mailbox->taken;
}

double mailbox_load(const struct mailbox *mailbox)
{
	return chip_scene_load(mailbox->scene);
}

bool mailbox_has_restart(const struct mailbox *mailbox)
{
	return mailbox->applied < mailbox->restart;
}

void mailbox_take_scene(struct mailbox *mailbox, struct chip_scene *scene)
{
	chip_scene_copy(scene, mailbox->scene);
	mailbox->taken = mailbox->posted;
	(void)mailbox_take_jobs(mailbox);
}

void mailbox_mark_applied(struct mailbox *mailbox)
{
	mailbox->applied = mailbox->taken;
}

void mailbox_mark_shown(struct mailbox *mailbox)
{
	mailbox->shown = mailbox->taken;
	mailbox->frames++;
}

void mailbox_get_counts(const struct mailbox *mailbox, struct output_status *status)
{
	status->frames = mailbox->frames;
	status->dropped = mailbox->dropped;
}

struct ticket mailbox_ask(struct mailbox *mailbox, enum output_job job)
{
	uint64_t number = job == OUTPUT_JOB_SYNC ? 0 : ++mailbox->jobs_asked[job];

	return (struct ticket){ job, number, mailbox->posted };
}

bool mailbox_is_done(const struct mailbox *mailbox, const struct ticket *ticket)
{
	return mailbox->shown >= ticket->scene_number &&
	       mailbox->jobs_done[ticket->job] >= ticket->job_number;
}

void mailbox_cancel_jobs(struct mailbox *mailbox)
{
	memcpy(mailbox->jobs_done, mailbox->jobs_asked, sizeof(mailbox->jobs_done));
}

static unsigned undone_jobs(const struct mailbox *mailbox, const uint64_t up_to[JOB_KINDS])
{
	unsigned mask = 0;

	for (unsigned job = 0; job < JOB_KINDS; job++)
		if (up_to[job] > mailbox->jobs_done[job])
			mask |= 1U << job;
	return mask;
}

unsigned mailbox_ready_jobs(const struct mailbox *mailbox)
{
	return undone_jobs(mailbox, mailbox_has_new_scene(mailbox) ? mailbox->jobs_taken
	                                                           : mailbox->jobs_asked);
}

unsigned mailbox_take_jobs(struct mailbox *mailbox)
{
	if (!mailbox_has_new_scene(mailbox))
		memcpy(mailbox->jobs_taken, mailbox->jobs_asked, sizeof(mailbox->jobs_taken));
	return mailbox_ready_jobs(mailbox);
}

void mailbox_finish_jobs(struct mailbox *mailbox, uint8_t pin_levels,
                         const struct channel_fault *faults)
{
	mailbox->pin_levels = pin_levels;
	memcpy(mailbox->faults, faults, mailbox->faults_size);
	memcpy(mailbox->jobs_done, mailbox->jobs_taken, sizeof(mailbox->jobs_done));
}

uint8_t mailbox_pin_levels(const struct mailbox *mailbox)
{
	return mailbox->pin_levels;
}

struct channel_fault *mailbox_copy_faults(const struct mailbox *mailbox)
{
	return xmemdup(mailbox->faults, mailbox->faults_size);
}
