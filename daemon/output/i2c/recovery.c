#include "daemon/output/i2c/recovery.h"

#include <errno.h>

#include "daemon/output/i2c/shared-wires.h"
#include "daemon/output/i2c/worker.h"
#include "lib/util/timer.h"

#define FIRST_DELAY (20 * USEC_PER_MSEC)
#define STUCK_DELAY (1 * USEC_PER_SEC)
#define LONGEST_DELAY (5 * USEC_PER_SEC)

usec_t recovery_delay(unsigned failures, int error)
{
	usec_t delay = i2c_link_is_stuck(error) || error == -ESHUTDOWN ? STUCK_DELAY : FIRST_DELAY;

	for (unsigned i = 1; i < failures && delay < LONGEST_DELAY; i++)
		delay *= 2;
	return MIN(delay, LONGEST_DELAY);
}

/* The others on the line may answer again by now, and must be shut down before it rises. */
static void reset_by_sdb(struct device *device, struct line *sdb)
{
	struct device *other;

	sdb->enabled = false;
	TAILQ_FOREACH(other, &device->output->devices, in_board)
		if (other != device && !other->removed && other->lines[LINE_SDB] == sdb)
			device_recall(other);
}

static void hand_over(struct device *device)
{
	struct line *sdb = device->lines[LINE_SDB];

	if (sdb && sdb->enabled && device->failures >= FAILURES_BEFORE_SDB_RESET &&
	    !sdb_is_in_use(device))
		reset_by_sdb(device, sdb);
	device->stage = STAGE_OPENING;
	device_repost(device);
	TAILQ_INSERT_TAIL(&device->bus->queue, device, in_queue);
}

/* The new references are taken before the old ones go, so an unchanged line stays requested. */
void recovery_attach(struct device *device)
{
	struct line *lines[LINE_ROLES], *old_lines[LINE_ROLES];
	struct bus *bus = NULL, *old_bus = device->bus;
	struct problem problem, later_problem;
	int r = bus_find(device, &bus, &problem);

	for (enum line_role role = 0; role < LINE_ROLES; role++) {
		int found =
			line_find(device, role, &lines[role], r < 0 ? &later_problem : &problem);

		r = r < 0 ? r : found;
	}
	if (r < 0)
		i2c_link_close(&device->work.port);
	timer_set(device->retry, USEC_NEVER);

	output_lock(device->output);
	memcpy(old_lines, device->lines, sizeof(old_lines));
	memcpy(device->lines, lines, sizeof(lines));
	device->bus = bus;
	device->recalled = false;
	device->news.came_back = false;
	if (r < 0)
		device_report_back(device, r, &problem);
	else
		hand_over(device);
	bus_wake_all(device->output);
	output_unlock(device->output);

	for (size_t role = 0; role < LINE_ROLES; role++)
		line_unref(old_lines[role]);
	bus_unref(old_bus);
}

static int on_retry(sd_event_source *source, uint64_t now, void *userdata)
{
	(void)source;
	(void)now;
	recovery_attach(userdata);
	return 0;
}

int recovery_init(struct device *device)
{
	return timer_new(device->output->event, on_retry, device, &device->retry);
}

static void announce(struct device *device)
{
	struct output *output = device->output;

	if (output->events.status_changed)
		output->events.status_changed(output->userdata, device->index);
}

/* A return is logged whenever the loss was, so the log's last word on a chip is never stale. */
static void go_online(struct device *device)
{
	line_listen(device->lines[LINE_INTB]);
	line_listen(device->lines[LINE_MARK]);
	pins_sample(device);
	if (device->online)
		return;
	device->online = true;
	device->last_error.text[0] = '\0';
	device->recoveries++;
	if (device->logged_offline)
		log_info("%s (0x%02x on %s) is online", device->config.name, device->address,
		         device->config.bus);
	device->logged_offline = false;
	announce(device);
}

static void go_offline(struct device *device, const struct problem *problem)
{
	bool changed = device->online || strcmp(device->last_error.text, problem->text) != 0;

	device->online = false;
	device->last_error = *problem;
	if ((changed || !device->logged_offline) &&
	    log_limit_allows(&device->log_limit, clock_now())) {
		log_warning("%s (0x%02x on %s) is offline: %s", device->config.name,
		            device->address, device->config.bus, problem->text);
		device->logged_offline = true;
	}
	if (changed)
		announce(device);
}

void recovery_update(struct device *device)
{
	struct problem problem;

	output_lock(device->output);
	struct news news = device->news;

	device->news = (struct news){ 0 };
	if (news.came_up)
		device->failures = 0;
	if (news.error < 0) {
		problem = device->problem;
		device->failures++;
		/* Its jobs fail with it. One that caused the fault must not run again on its
		 * return. */
		memcpy(device->mailbox.done, device->mailbox.asked, sizeof(device->mailbox.done));
	}
	output_unlock(device->output);

	if (news.came_up)
		go_online(device);
	if (!news.came_back)
		return;
	pins_stop(device);
	if (news.error == -ENODEV)
		i2c_link_close(&device->work.port);
	if (news.error < 0)
		go_offline(device, &problem);
	if (device->recalled)
		recovery_attach(device);
	else if (!device->output->suspended)
		timer_set(device->retry,
		          clock_now() + recovery_delay(device->failures, news.error));
}
