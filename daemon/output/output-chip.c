#include "daemon/output/output-chip.h"

#include <string.h>

#include "lib/util/clock.h"
#include "lib/util/memory.h"

void output_chip_init(struct output_chip *chip, struct output_host *host, struct backend *backend,
                      const struct board_chip *config)
{
	struct chip_scene *scene =
		chip_scene_new(chip_scene_shape(config->model, &config->settings));

	*chip = (struct output_chip){
		.host = host,
		.backend = backend,
		.mailbox = mailbox_new(config),
		.staged.scene = scene,
		.staged.queue.frames = xcalloc(CHIP_QUEUED_FRAMES, chip_frame_size(scene)),
		.online = true,
	};
	board_chip_copy(&chip->config, config);
}

void output_chip_clear(struct output_chip *chip)
{
	if (chip->leaving)
		chip->host->leaving_count--;
	mailbox_free(chip->mailbox);
	chip_settings_clear(&chip->config.settings);
	chip_settings_clear(&chip->staged.config.settings);
	free(chip->staged.scene);
	free(chip->staged.queue.frames);
}

static void announce(const struct output_chip *chip)
{
	if (chip->host->events.status_changed)
		chip->host->events.status_changed(chip->host->userdata, chip->index);
}

/* A return is logged whenever the loss was, so the log never ends on a stale "offline". */
void output_chip_set_online(struct output_chip *chip, const char *place)
{
	if (chip->online)
		return;
	chip->online = true;
	chip->last_error.text[0] = '\0';
	chip->recoveries++;
	if (chip->logged_offline)
		log_info("%s (%s) is online", chip->config.name, place);
	chip->logged_offline = false;
	announce(chip);
}

void output_chip_set_offline(struct output_chip *chip, const char *place,
                             const struct problem *problem)
{
	bool changed = chip->online || strcmp(chip->last_error.text, problem->text) != 0;

	chip->online = false;
	chip->last_error = *problem;
	if ((changed || !chip->logged_offline) && log_limit_allows(&chip->log_limit, clock_now())) {
		log_warning("%s (%s) is offline: %s", chip->config.name, place, problem->text);
		chip->logged_offline = true;
	}
	if (changed)
		announce(chip);
}

bool output_chip_post(struct output_chip *chip)
{
	struct staged *staged = &chip->staged;
	bool has_frames = staged->queue.count > 0;

	if (staged->has_scene) {
		mailbox_post_scene(chip->mailbox, staged->scene);
		if (staged->resend_all)
			mailbox_resend_all(chip->mailbox);
		if (staged->has_config)
			mailbox_post_config(chip->mailbox, &staged->config);
	}
	if (has_frames)
		mailbox_post_frames(chip->mailbox, &staged->queue);
	return staged->has_scene || has_frames;
}

/* The loop is woken only while a request waits, so an animation costs it no wake-up. */
void output_chip_mark_shown(struct output_chip *chip)
{
	mailbox_mark_shown(chip->mailbox);
	if (chip->host->request_count > 0)
		host_wake_loop(chip->host);
}
