#include "clients/isledctl/live.h"

#include <errno.h>
#include <string.h>

#include "clients/isledctl/snapshot.h"
#include "lib/util/clock.h"
#include "lib/util/signals.h"

#define TIMER_ACCURACY USEC_PER_MSEC
#define FRAME_INTERVAL (USEC_PER_SEC / 30)
#define LINE_INTERVAL (USEC_PER_SEC / 5)

struct live live_view(struct client *client, bool json, void *data)
{
	bool fullscreen = output_has_color() && !json;

	return (struct live){
		.client = client,
		.interval = fullscreen || json ? FRAME_INTERVAL : LINE_INTERVAL,
		.fullscreen = fullscreen,
		.data = data,
	};
}

double live_elapsed(const struct live *live)
{
	return (double)(clock_now() - live->started) / (double)USEC_PER_SEC;
}

bool live_answered(struct live *live, int r)
{
	live->board_stale |= r < 0;
	return r >= 0;
}

static void refresh_board(struct live *live)
{
	json_object_put(TAKE(live->board));
	live->board_stale = snapshot_fetch(live->client, &live->board) < 0;
}

static int on_change(sd_bus_message *message UNUSED, void *data, sd_bus_error *error UNUSED)
{
	struct live *live = data;

	live->board_stale = true;
	return 0;
}

static int on_tick(sd_event_source *source, uint64_t due, void *data)
{
	struct live *live = data;

	if (live->board_stale)
		refresh_board(live);
	if (live->fullscreen)
		screen_begin(&live->screen);

	int r = live->tick(live);

	if (r != 0 || ferror(stdout))
		return sd_event_exit(live->event, MIN(r, 0));
	if (live->fullscreen)
		screen_show(&live->screen);

	/* After a stall, start afresh rather than catch up. */
	usec_t next = (usec_t)due + live->interval, now = clock_now();

	(void)sd_event_source_set_time(source, next > now ? next : now + live->interval);
	return sd_event_source_set_enabled(source, SD_EVENT_ONESHOT);
}

static int on_time_up(sd_event_source *source, uint64_t due UNUSED, void *data UNUSED)
{
	return sd_event_exit(sd_event_source_get_event(source), 0);
}

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *info,
                     void *data)
{
	struct live *live = data;

	if (info->ssi_signo != SIGTSTP)
		return sd_event_exit(live->event, 0);
	screen_close(&live->screen);
	(void)raise(SIGSTOP);
	if (live->fullscreen)
		screen_open(&live->screen);
	return 0;
}

static int on_key(sd_event_source *source, int fd, uint32_t events UNUSED, void *data)
{
	struct live *live = data;
	char keys[64];

	if (!live->screen.owns_keyboard)
		return sd_event_source_set_enabled(source, SD_EVENT_OFF);

	ssize_t count = read(fd, keys, sizeof(keys));

	if (count <= 0 || memchr(keys, 'q', count) || memchr(keys, 'Q', count))
		return sd_event_exit(live->event, 0);
	return 0;
}

static int on_disconnect(sd_bus_message *message UNUSED, void *data, sd_bus_error *error UNUSED)
{
	struct live *live = data;

	screen_close(&live->screen);
	return sd_event_exit(live->event, output_fail(-ECONNRESET, "the bus has closed"));
}

static int add_sources(struct live *live)
{
	static const int handled[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, 0 };
	sd_bus *bus = live->client->bus;
	int r = sd_event_new(&live->event);

	if (r >= 0)
		r = sd_bus_attach_event(bus, live->event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_match_signal(bus, NULL, "org.freedesktop.DBus.Local", NULL,
		                        "org.freedesktop.DBus.Local", "Disconnected", on_disconnect,
		                        live);
	if (r >= 0)
		r = sd_bus_set_close_on_exit(bus, false);
	if (r >= 0)
		r = signals_watch(live->event, handled, on_signal, live);
	if (r >= 0 && live->tick)
		r = sd_event_add_time(live->event, NULL, CLOCK_MONOTONIC, live->started,
		                      TIMER_ACCURACY, on_tick, live);
	if (r >= 0 && live->duration > 0)
		r = sd_event_add_time(live->event, NULL, CLOCK_MONOTONIC,
		                      live->started + live->duration, TIMER_ACCURACY, on_time_up,
		                      NULL);
	if (r >= 0 && live->fullscreen) {
		screen_open(&live->screen);
		if (live->screen.owns_keyboard)
			r = sd_event_add_io(live->event, NULL, STDIN_FILENO, EPOLLIN, on_key, live);
	}
	return r;
}

static void live_clear(struct live *live)
{
	screen_close(&live->screen);
	(void)sd_bus_detach_event(live->client->bus);
	live->event = sd_event_unref(live->event);
	json_object_put(TAKE(live->board));
}

int live_run(struct live *live)
{
	int r = client_follow_daemon(live->client, on_change, live);

	if (r >= 0)
		r = client_subscribe(live->client, NULL, NULL, on_change, live);
	if (r >= 0)
		r = snapshot_fetch(live->client, &live->board);
	if (r < 0)
		return r;
	live->client->patient = true;
	live->started = clock_now();
	r = add_sources(live);
	if (r < 0) {
		live_clear(live);
		return output_fail(r, "cannot set up the event loop: %s", strerror(-r));
	}
	r = sd_event_loop(live->event);
	live_clear(live);
	return r;
}
