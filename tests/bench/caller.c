/*
 * Calls Ping and a method such as SetColor in turn, on the session bus. For each pair it prints how
 * long the Ping took and when the method was called, in microseconds. The method's second argument
 * alternates. Usage: caller PAIRS METHOD NAME VALUE OTHER_VALUE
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

static int call_pair(sd_bus *bus, const char *method, const char *name, const char *value)
{
	usec_t start = rest();
	int r = sd_bus_call_method(bus, ISLED_BUS_NAME, ISLED_MANAGER_PATH,
	                           "org.freedesktop.DBus.Peer", "Ping", NULL, NULL, "");
	usec_t ping = clock_now() - start;

	if (r < 0)
		return r;
	start = rest();
	r = sd_bus_call_method(bus, ISLED_BUS_NAME, ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE,
	                       method, NULL, NULL, "ss", name, value);
	return r < 0 ? r : printf("%jd %jd\n", (intmax_t)ping, (intmax_t)start);
}

int main(int argc, char **argv)
{
	__attribute__((cleanup(sd_bus_flush_close_unrefp))) sd_bus *bus = NULL;

	if (argc != 6 || sd_bus_open_user(&bus) < 0)
		return EXIT_FAILURE;
	for (long left = strtol(argv[1], NULL, 10); left > 0; left--)
		if (call_pair(bus, argv[2], argv[3], argv[4 + left % 2]) < 0)
			return EXIT_FAILURE;
	return EXIT_SUCCESS;
}
