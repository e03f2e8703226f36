#include "clients/applet/sleep-timer.h"

#include <errno.h>
#include <glib-unix.h>
#include <sys/timerfd.h>

#define FADE "3s"
#define MAX_SECONDS (24 * 3600)
#define STATE_KEY "sleep-timer"

const struct sleep_choice sleep_choices[] = {
	{ "No Timer", 0 },
	{ "15 Minutes", 900 },
	{ "30 Minutes", 1800 },
	{ "1 Hour", 3600 },
	{ "2 Hours", 7200 },
	{ "4 Hours", 14400 },
	{ 0 },
};

struct sleep_timer {
	Remote *remote;
	GSimpleAction *action;
	int fd; /* unlike GLib's timeouts, it counts the time that the machine sleeps */
	unsigned source;
	char *label;
};

static void set(struct sleep_timer *timer, GVariant *state)
{
	unsigned seconds = MIN(g_variant_get_uint32(state), MAX_SECONDS);
	struct itimerspec time = { .it_value.tv_sec = (time_t)seconds };
	g_autoptr(GDateTime) now = g_date_time_new_now_local();
	g_autoptr(GDateTime) end = g_date_time_add_seconds(now, seconds);

	if (timerfd_settime(timer->fd, 0, &time, NULL) < 0) {
		g_warning("Cannot set the sleep timer: %s", g_strerror(errno));
		return;
	}
	g_free(timer->label);
	timer->label = seconds > 0 ? g_date_time_format(end, "Off at %R") : NULL;

	/* By way of 0, so that the new label is announced even if the time is the same. */
	g_simple_action_set_state(timer->action, g_variant_new_uint32(0));
	g_simple_action_set_state(timer->action, g_variant_new_uint32(seconds));
}

static gboolean on_time(int fd, GIOCondition condition G_GNUC_UNUSED, void *data)
{
	struct sleep_timer *timer = data;
	uint64_t count;

	if (read(fd, &count, sizeof(count)) > 0) {
		remote_set_power(timer->remote, false, FADE);
		g_action_change_state(G_ACTION(timer->action), g_variant_new_uint32(0));
	}
	return G_SOURCE_CONTINUE;
}

static void sleep_timer_free(void *data)
{
	struct sleep_timer *timer = data;

	g_clear_handle_id(&timer->source, g_source_remove);
	if (timer->fd >= 0)
		(void)close(timer->fd);
	g_object_unref(timer->remote);
	g_free(timer->label);
	g_free(timer);
}

GAction *sleep_timer_new(Remote *remote)
{
	struct sleep_timer *timer = g_new(struct sleep_timer, 1);

	*timer = (struct sleep_timer){
		.remote = g_object_ref(remote),
		.action = g_simple_action_new_stateful("sleep", G_VARIANT_TYPE_UINT32,
		                                       g_variant_new_uint32(0)),
		.fd = timerfd_create(CLOCK_BOOTTIME, TFD_CLOEXEC | TFD_NONBLOCK),
	};
	if (timer->fd >= 0)
		timer->source = g_unix_fd_add(timer->fd, G_IO_IN, on_time, timer);
	g_signal_connect_swapped(timer->action, "change-state", G_CALLBACK(set), timer);
	g_object_set_data_full(G_OBJECT(timer->action), STATE_KEY, timer, sleep_timer_free);
	return G_ACTION(timer->action);
}

const char *sleep_timer_label(GAction *timer)
{
	return ((struct sleep_timer *)g_object_get_data(G_OBJECT(timer), STATE_KEY))->label;
}
