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

/* The other chips on the line may answer again by now, and must be shut down before it rises. */
static void reset_by_sdb(struct bus_slot *slot, struct gpio_line *sdb)
{
	sdb->enabled = false;
	LIST_EACH(other, slot->wiring->slots)
		if (other != slot && !other->removed && other->lines[LINE_SDB] == sdb)
			slot_recall(other);
}

static void hand_to_worker(struct bus_slot *slot)
{
	struct gpio_line *sdb = slot->lines[LINE_SDB];

	if (sdb && sdb->enabled && slot->failures >= FAILURES_BEFORE_SDB_RESET &&
	    !sdb_is_in_use(slot))
		reset_by_sdb(slot, sdb);
	slot->stage = STAGE_OPENING;
	slot->turn = ++slot->bus->last_turn;
	mailbox_resend_all(slot->output->mailbox);
	bus_wake_all(slot->wiring);
}

/* The new references are taken before the old ones go, so an unchanged line stays requested. */
void recovery_attach(struct i2c_output *output)
{
	const struct board_chip *config = &output->base.config;
	struct bus_slot *slot = &output->slot;
	struct gpio_line *lines[LINE_ROLES], *old_lines[LINE_ROLES];
	struct bus *bus = NULL, *old_bus = slot->bus;
	struct problem problem, ignored;
	int r = bus_find(slot->wiring, config->bus, &bus, &problem);

	for (enum line_role role = 0; role < LINE_ROLES; role++) {
		int found = gpio_line_find(&slot->wiring->pool, config, slot->part, role,
		                           &lines[role], r < 0 ? &ignored : &problem);

		r = r < 0 ? r : found;
	}
	if (r < 0)
		i2c_link_close(&slot->chip.link);
	timer_set(output->retry, USEC_NEVER);
	output->base.awaits_retry = false;

	host_lock(output->base.host);
	memcpy(old_lines, slot->lines, sizeof(old_lines));
	memcpy(slot->lines, lines, sizeof(lines));
	slot->bus = bus;
	slot->recalled = slot->events.detached = false;
	if (r < 0)
		slot_detach(slot, r, &problem);
	else
		hand_to_worker(slot);
	host_unlock(output->base.host);

	for (size_t role = 0; role < LINE_ROLES; role++)
		gpio_line_unref(old_lines[role]);
	bus_unref(old_bus);
}

static int on_retry(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	recovery_attach(userdata);
	return 0;
}

int recovery_init(struct i2c_output *output)
{
	return timer_new(output->base.host->event, on_retry, output, &output->retry);
}

static struct worker_events take_events(struct bus_slot *slot)
{
	host_lock(slot->wiring->host);
	struct worker_events events = slot->events;

	slot->events = (struct worker_events){ 0 };
	if (events.started)
		slot->failures = 0;
	if (events.error < 0) {
		slot->failures++;
		/* A job may have caused the fault, so it must not run again after the retry. */
		mailbox_cancel_jobs(slot->output->mailbox);
	}
	host_unlock(slot->wiring->host);
	return events;
}

void recovery_update(struct i2c_output *output)
{
	struct output_chip *base = &output->base;
	struct bus_slot *slot = &output->slot;
	struct worker_events events = take_events(slot);
	char place[sizeof("0x00 on ") + DEVICE_NAME_SIZE];

	if (!events.started && !events.detached)
		return;
	text_format(place, sizeof(place), "0x%02x on %s", base->config.settings.address,
	            base->config.bus);
	if (events.started) {
		gpio_line_listen(slot->lines[LINE_INTB]);
		gpio_line_listen(slot->lines[LINE_MARK]);
		pins_sample(&output->pins);
		output_chip_set_online(base, place);
	}
	if (!events.detached)
		return;
	pins_stop(&output->pins);
	if (events.error == -ENODEV)
		i2c_link_close(&slot->chip.link);
	if (events.error < 0)
		output_chip_set_offline(base, place, &events.problem);
	base->awaits_retry = true;
	if (slot->recalled)
		recovery_attach(output);
	else if (!base->host->suspended)
		timer_set(output->retry,
		          clock_now() + recovery_delay(slot->failures, events.error));
}
