/* isled-audio: passes the levels of a desktop session's sound to the daemon. */
#include <getopt.h>
#include <string.h>

#include "build-config.h"
#include "clients/audio/relay.h"
#include "lib/util/log.h"
#include "lib/util/signals.h"
#include "lib/util/text.h"

#define EXIT_USAGE 2
#define CARRY_ON (-1)

static const char usage[] =
	"Usage: isled-audio [OPTION...]\n"
	"Passes the levels of this session's sound, never the sound itself, to isledd.\n"
	"\n"
	"      --server ADDRESS  the sound server, if not this session's\n"
	"      --source NAME     the source, if not the monitor of the default sink\n"
	"      --session         look for isledd on the session bus\n"
	"  -v, --verbose         say what it listens to\n"
	"  -h, --help            show this text\n"
	"      --version         show the version\n";

struct options {
	struct audio_settings settings;
	bool session, verbose;
};

static bool copy_name(char *name, size_t size, const char *option)
{
	if (!optarg[0] || strlen(optarg) >= size || !text_is_printable(optarg)) {
		log_error("%s takes 1 to %zu bytes of printable text", option, size - 1);
		return false;
	}
	text_format(name, size, "%s", optarg);
	return true;
}

/* Returns the exit status, or CARRY_ON. */
static int parse_options(int argc, char **argv, struct options *options)
{
	static const struct option known[] = {
		{ "server", required_argument, NULL, 'a' },
		{ "source", required_argument, NULL, 'n' },
		{ "session", no_argument, NULL, 's' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	struct audio_settings *settings = &options->settings;
	bool valid = true;

	for (int option; valid && (option = getopt_long(argc, argv, "vh", known, NULL)) >= 0;) {
		switch (option) {
		case 'a':
			valid = copy_name(settings->server, sizeof(settings->server), "--server");
			break;
		case 'n':
			valid = copy_name(settings->source, sizeof(settings->source), "--source");
			break;
		case 's':
			options->session = true;
			break;
		case 'v':
			options->verbose = true;
			break;
		case 'h':
			(void)fputs(usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			(void)puts("isled-audio " ISLED_VERSION);
			return EXIT_SUCCESS;
		default:
			valid = false;
		}
	}
	if (valid && optind == argc)
		return CARRY_ON;
	if (valid)
		log_error("Unexpected argument '%s'", argv[optind]);
	log_error("Try 'isled-audio --help'.");
	return EXIT_USAGE;
}

static int run(const struct options *options)
{
	CLEANUP(sd_event_unref) sd_event *event = NULL;
	CLEANUP(sd_bus_close_unref) sd_bus *bus = NULL;
	CLEANUP(relay_free) struct relay *relay = NULL;
	int r = options->session ? sd_bus_open_user(&bus) : sd_bus_open_system(&bus);

	if (r < 0)
		return log_errno(r, "Cannot connect to the %s bus",
		                 options->session ? "session" : "system");
	r = sd_event_new(&event);
	if (r >= 0)
		r = signals_watch(event, (const int[]){ SIGTERM, SIGINT, 0 }, NULL, NULL);
	if (r >= 0)
		r = sd_bus_attach_event(bus, event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_set_exit_on_disconnect(bus, true);
	if (r >= 0)
		r = relay_new(bus, &options->settings, &relay);
	if (r < 0)
		return log_errno(r, "Cannot start");

	r = sd_event_loop(event);
	if (r > 0)
		log_error("The bus has gone");
	return r < 0 ? log_errno(r, "The event loop failed") : r;
}

int main(int argc, char **argv)
{
	struct options options = { .settings.source = AUDIO_DEFAULT_MONITOR };
	int status = parse_options(argc, argv, &options);

	if (status != CARRY_ON)
		return status;
	log_setup(options.verbose);
	return run(&options) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
