/* isled-openrgb: lets clients of the OpenRGB SDK protocol drive the daemon. */
#include <getopt.h>

#include "build-config.h"
#include "clients/openrgb/address.h"
#include "clients/openrgb/server.h"
#include "lib/util/log.h"
#include "lib/util/signals.h"

#define DEFAULT_ADDRESS "127.0.0.1:6742"
#define EXIT_USAGE 2

static const char usage[] =
	"Usage: isled-openrgb [OPTION...]\n"
	"Serves the OpenRGB SDK protocol, with a device for each of isledd's chips.\n"
	"\n"
	"      --listen HOST:PORT  where to listen (default " DEFAULT_ADDRESS ")\n"
	"                          The protocol has no authentication.\n"
	"      --session           look for isledd on the session bus\n"
	"  -v, --verbose           log each client that comes or goes\n"
	"  -h, --help              show this text\n"
	"      --version           show the version\n";

static int serve(sd_bus *bus, int listening_fd)
{
	CLEANUP(sd_event_unref) sd_event *event = NULL;
	CLEANUP(server_free) struct server *server = NULL;
	int r = sd_event_new(&event);

	if (r >= 0)
		r = signals_watch(event, (const int[]){ SIGTERM, SIGINT, 0 }, NULL, NULL);
	if (r >= 0)
		r = sd_bus_attach_event(bus, event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_set_exit_on_disconnect(bus, true);
	/* The pictures of the last clients are saved after the loop has ended. */
	if (r >= 0)
		r = sd_bus_set_close_on_exit(bus, false);
	if (r >= 0)
		r = server_new(bus, listening_fd, &server);
	if (r >= 0)
		r = sd_event_loop(event);
	if (r > 0)
		log_error("The bus has gone");
	return r < 0 ? log_errno(r, "Cannot serve") : r;
}

static int run(struct address *address, bool session)
{
	CLEANUP(sd_bus_close_unref) sd_bus *bus = NULL;
	CLEANUP(close) int fd = address_listen(address);

	if (fd < 0)
		return log_errno(fd, "Cannot listen on %s", address_format(address).text);

	int r = session ? sd_bus_open_user(&bus) : sd_bus_open_system(&bus);

	if (r < 0)
		return log_errno(r, "Cannot connect to the %s bus", session ? "session" : "system");
	log_info("Listening on %s", address_format(address).text);
	if (!address_is_loopback(address))
		log_warning("Anyone who can reach this address can change the lights");
	return serve(bus, fd);
}

static int refuse(const char *cause)
{
	if (cause)
		log_error("%s", cause);
	log_error("Try 'isled-openrgb --help'.");
	return EXIT_USAGE;
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{ "help", no_argument, NULL, 'h' },    { "listen", required_argument, NULL, 'l' },
		{ "session", no_argument, NULL, 's' }, { "verbose", no_argument, NULL, 'v' },
		{ "version", no_argument, NULL, 'V' }, { 0 },
	};
	const char *where = DEFAULT_ADDRESS;
	bool session = false, verbose = false;
	struct problem problem;
	struct address address;

	for (int option; (option = getopt_long(argc, argv, "vh", known, NULL)) >= 0;) {
		if (option == '?')
			return refuse(NULL);
		if (option == 'h' || option == 'V') {
			(void)fputs(option == 'h' ? usage : "isled-openrgb " ISLED_VERSION "\n",
			            stdout);
			return EXIT_SUCCESS;
		}
		if (option == 'l')
			where = optarg;
		session |= option == 's';
		verbose |= option == 'v';
	}
	if (optind < argc) {
		problem_describe(&problem, "Unexpected argument '%s'", argv[optind]);
		return refuse(problem.text);
	}
	if (address_parse(where, &address, &problem) < 0)
		return refuse(problem.text);
	log_setup(verbose);
	return run(&address, session) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
