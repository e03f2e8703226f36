/*
 * Calls Ping and SetColor in turn, on the session bus. For each pair it prints how long the Ping
 * took and when SetColor was called, in microseconds. Usage: caller TARGET PAIRS
 */
#include <stdio.h>
#include <stdlib.h>
#include <systemd/sd-bus.h>

#include "lib/util/clock.h"
#include "protocol/dbus/names.h"

/* Every call finds the daemon asleep, as a real one would. */
static usec_t rest(void)
{
	struct timespec time = clock_to_timespec(5 * USEC_PER_MSEC);

	(void)nanosleep(&time, NULL);
	return clock_now();
}

static int call_pair(sd_bus *bus, const char *target, const char *color)
{
	usec_t start = rest();
	int r = sd_bus_call_method(bus, ISLED_BUS_NAME, ISLED_MANAGER_PATH,
	                           "org.freedesktop.DBus.Peer", "Ping", NULL, NULL, "");
	usec_t ping = clock_now() - start;

	if (r < 0)
		return r;
	start = rest();
	r = sd_bus_call_method(bus, ISLED_BUS_NAME, ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE,
	                       "SetColor", NULL, NULL, "ss", target, color);
	return r < 0 ? r : printf("%jd %jd\n", (intmax_t)ping, (intmax_t)start);
}

int main(int argc, char **argv)
{
	__attribute__((cleanup(sd_bus_flush_close_unrefp))) sd_bus *bus = NULL;

	if (argc != 3 || sd_bus_open_user(&bus) < 0)
		return EXIT_FAILURE;
	for (long left = strtol(argv[2], NULL, 10); left > 0; left--)
		if (call_pair(bus, argv[1], left % 2 ? "orange" : "teal") < 0)
			return EXIT_FAILURE;
	return EXIT_SUCCESS;
}
