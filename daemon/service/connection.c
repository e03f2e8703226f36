#include "daemon/service/connection.h"

#include <ctype.h>
#include <string.h>

#include "daemon/service/backlog.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

#define LOCAL "org.freedesktop.DBus.Local"
#define SYSTEM_ADDRESS "unix:path=/run/dbus/system_bus_socket"

/* For a bus that cannot be watched, or that drops us. */
#define FIRST_DELAY (20 * USEC_PER_MSEC)
#define LONGEST_DELAY (5 * USEC_PER_SEC)

struct connection {
	sd_bus *bus; /* NULL between tries */
	char *address;
	const char *kind; /* "session" or "system" */
	sd_event_source *retry;
	usec_t delay, up_since;
	bool is_up, was_missed;
	const struct connection_events *events;
	void *userdata;
};

char *connection_address(bool session)
{
	const char *address =
		getenv(session ? "DBUS_SESSION_BUS_ADDRESS" : "DBUS_SYSTEM_BUS_ADDRESS");
	const char *folder = getenv("XDG_RUNTIME_DIR");

	if (address || !session || !folder)
		return xstrdup(address ?: session ? "" : SYSTEM_ADDRESS);

	/* The D-Bus specification lets any byte of a value be escaped, and demands it of most. */
	char *made = NEW(char, sizeof("unix:path=/bus") + 3 * strlen(folder));
	char *end = stpcpy(made, "unix:path=");

	for (const char *byte = folder; *byte; byte++) {
		if (strchr("-_/.", *byte) || isalnum((unsigned char)*byte))
			*end++ = *byte;
		else
			end += snprintf(end, sizeof("%00"), "%%%02x", (unsigned char)*byte);
	}
	memcpy(end, "/bus", sizeof("/bus"));
	return made;
}

static void report_down(struct connection *connection, const char *reason)
{
	if (!connection->was_missed)
		log_info("running without the %s bus until it comes: %s", connection->kind, reason);
	connection->was_missed = true;
	connection->is_up = false;
	connection->events->down(connection->userdata);
}

static void retry_later(struct connection *connection)
{
	timer_set(connection->retry, clock_now() + connection->delay);
	connection->delay = MIN(2 * connection->delay, LONGEST_DELAY);
}

/* sd-bus holds a reference of its own while it calls a handler. */
static void drop(struct connection *connection, const char *reason)
{
	if (connection->is_up && clock_now() - connection->up_since > USEC_PER_SEC)
		connection->delay = FIRST_DELAY;
	report_down(connection, reason);
	connection->bus = sd_bus_close_unref(connection->bus);
	retry_later(connection);
}

static int on_local_signal(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	struct connection *connection = userdata;

	if (sd_bus_message_is_signal(signal, LOCAL, "Disconnected")) {
		drop(connection, "the connection is lost");
	} else if (sd_bus_message_is_signal(signal, LOCAL, "Connected")) {
		int r = connection->events->up(connection->userdata, connection->bus);

		if (r < 0) {
			drop(connection, strerror(-r));
			return 1;
		}
		if (connection->was_missed)
			log_info("joined the %s bus", connection->kind);
		connection->was_missed = false;
		connection->is_up = true;
		connection->up_since = clock_now();
	}
	return 1;
}

/* With `wait`, sd-bus watches the path of a socket that is missing or dead, by inotify. */
static int open_bus(struct connection *connection, bool wait)
{
	CLEANUP(sd_bus_close_unref) sd_bus *bus = NULL;
	int r = sd_bus_new(&bus);

	if (r >= 0)
		r = sd_bus_set_address(bus, connection->address);
	if (r >= 0)
		r = sd_bus_set_bus_client(bus, true);
	if (r >= 0)
		r = sd_bus_set_watch_bind(bus, wait);
	if (r >= 0)
		r = sd_bus_set_connected_signal(bus, true);
	if (r >= 0)
		r = sd_bus_set_close_on_exit(bus, false);
	if (r >= 0)
		r = sd_bus_start(bus);
	if (r >= 0)
		r = sd_bus_match_signal_async(bus, NULL, LOCAL, NULL, LOCAL, NULL, on_local_signal,
		                              NULL, connection);
	if (r >= 0)
		r = sd_bus_attach_event(bus, sd_event_source_get_event(connection->retry),
		                        SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		connection->bus = TAKE(bus);
	return r;
}

/* The first try does not wait, because sd-bus would not say that it is waiting. */
static int on_retry(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	struct connection *connection = userdata;

	if (!connection->address[0]) {
		log_warning("running without the %s bus, whose address is not set",
		            connection->kind);
		connection->events->down(connection->userdata);
		return 0;
	}

	int r = open_bus(connection, false);

	if (r >= 0)
		return 0;
	if (open_bus(connection, true) < 0)
		retry_later(connection);
	report_down(connection, strerror(-r));
	return 0;
}

DEFINE_CLEANUP(struct connection *, connection_free)

int connection_new(sd_event *event, bool session, const struct connection_events *events,
                   void *userdata, struct connection **ret)
{
	CLEANUP(connection_free) struct connection *connection = NEW(struct connection, 1);

	*connection = (struct connection){
		.address = connection_address(session),
		.kind = session ? "session" : "system",
		.delay = FIRST_DELAY,
		.events = events,
		.userdata = userdata,
	};

	int r = timer_new(event, on_retry, connection, &connection->retry);

	if (r < 0)
		return r;
	timer_set(connection->retry, 0);
	*ret = TAKE(connection);
	return 0;
}

void connection_stop(struct connection *connection)
{
	timer_set(connection->retry, USEC_NEVER);
	if (connection->is_up)
		(void)sd_bus_detach_event(connection->bus);
	else
		connection->bus = sd_bus_close_unref(connection->bus);
}

void connection_free(struct connection *connection)
{
	if (!connection)
		return;
	if (connection->is_up)
		backlog_close(connection->bus);
	else
		sd_bus_close_unref(connection->bus);
	sd_event_source_disable_unref(connection->retry);
	free(connection->address);
	free(connection);
}
