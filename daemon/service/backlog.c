#include "daemon/service/backlog.h"

#include "lib/util/clock.h"
#include "lib/util/memory.h"

#define MAX_MESSAGES 8192
#define CLOSE_TIMEOUT USEC_PER_SEC

struct backlog_watch {
	sd_bus *bus;
	sd_event_source *source;
	void (*emptied)(void *userdata);
	void *userdata;
};

static uint64_t count_messages(sd_bus *bus)
{
	uint64_t count = 0;

	(void)sd_bus_get_n_queued_write(bus, &count);
	return count;
}

bool backlog_is_empty(sd_bus *bus)
{
	return count_messages(bus) == 0;
}

bool backlog_is_full(sd_bus *bus)
{
	return count_messages(bus) >= MAX_MESSAGES;
}

static int discard(sd_bus_message *message UNUSED, void *userdata UNUSED,
                   sd_bus_error *error UNUSED)
{
	return 1;
}

/* sd_bus_flush() has no timeout. sd_bus_process() also reads, so the filter discards the input. */
void backlog_close(sd_bus *bus)
{
	usec_t now = clock_now(), deadline = now + CLOSE_TIMEOUT;

	for (int r = sd_bus_add_filter(bus, NULL, discard, NULL);
	     r >= 0 && now < deadline && !backlog_is_empty(bus); now = clock_now()) {
		r = sd_bus_process(bus, NULL);
		if (r == 0 && !backlog_is_empty(bus))
			r = sd_bus_wait(bus, (uint64_t)(deadline - now));
	}
	sd_bus_close_unref(bus);
}

/* Runs after each other event source, and so after each write to the bus. */
static int on_turn(sd_event_source *source, void *userdata)
{
	struct backlog_watch *watch = userdata;

	if (backlog_is_empty(watch->bus)) {
		(void)sd_event_source_set_enabled(source, SD_EVENT_OFF);
		watch->emptied(watch->userdata);
	}
	return 0;
}

int backlog_watch_new(sd_bus *bus, void (*emptied)(void *userdata), void *userdata,
                      struct backlog_watch **ret)
{
	CLEANUP(free) struct backlog_watch *watch = NEW(struct backlog_watch, 1);

	*watch = (struct backlog_watch){ .bus = bus, .emptied = emptied, .userdata = userdata };

	int r = sd_event_add_post(sd_bus_get_event(bus), &watch->source, on_turn, watch);

	if (r < 0)
		return r;
	/* It goes before the next call, whose reply could start a new backlog. */
	(void)sd_event_source_set_priority(watch->source, SD_EVENT_PRIORITY_IMPORTANT);
	(void)sd_event_source_set_enabled(watch->source, SD_EVENT_OFF);
	*ret = TAKE(watch);
	return 0;
}

void backlog_watch_free(struct backlog_watch *watch)
{
	if (!watch)
		return;
	sd_event_source_disable_unref(watch->source);
	free(watch);
}

void backlog_watch_start(struct backlog_watch *watch)
{
	(void)sd_event_source_set_enabled(watch->source, SD_EVENT_ON);
}
