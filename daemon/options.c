#include "daemon/options.h"

#include <getopt.h>
#include <limits.h>
#include <string.h>

#include "build-config.h"

static const char help[] =
	"Usage: isledd [OPTION]...\n"
	"Drives ISSI chips and kernel LEDs, and serves them on D-Bus as org.isled.\n"
	"\n"
	"  --config FILE     the configuration (default " ISLED_CONFIG_FILE ")\n"
	"  --state-dir DIR   where state is kept (default $STATE_DIRECTORY or " ISLED_STATE_DIR
	")\n"
	"  --session         use the session bus\n"
	"  --simulate        put a simulated chip in the place of every real one\n"
	"  --check           print the board or its mistakes, touch no bus, and exit\n"
	"  --grant-leds USER give USER the files of the configured kernel LEDs, and exit\n"
	"  -v, --verbose     log more\n"
	"  -h, --help        print this\n"
	"  --version         print the version\n";

static _Noreturn void refuse(void)
{
	(void)fputs("Try 'isledd --help'.\n", stderr);
	exit(EXIT_USAGE);
}

static _Noreturn void answer(const char *text)
{
	exit(fputs(text, stdout) < 0 || fflush(stdout) != 0 ? EXIT_FAILURE : EXIT_SUCCESS);
}

/* Refuses an empty path, which usually comes from a variable that a script forgot to set. */
static const char *path_of(const char *option)
{
	if (!*optarg) {
		(void)fprintf(stderr, "isledd: %s needs a path, and got an empty one\n", option);
		refuse();
	}
	return optarg;
}

/* systemd gives a list if the unit names several folders. */
static const char *default_state_dir(void)
{
	static char first[PATH_MAX];
	const char *list = getenv("STATE_DIRECTORY") ?: "";

	text_format(first, sizeof(first), "%.*s", (int)strcspn(list, ":"), list);
	return *first ? first : ISLED_STATE_DIR;
}

struct options options_parse(int argc, char **argv)
{
	enum {
		CONFIG = 256,
		STATE_DIR,
		SESSION,
		SIMULATE,
		CHECK,
		GRANT_LEDS,
		VERSION
	};
	static const struct option known[] = {
		{ "config", required_argument, NULL, CONFIG },
		{ "state-dir", required_argument, NULL, STATE_DIR },
		{ "session", no_argument, NULL, SESSION },
		{ "simulate", no_argument, NULL, SIMULATE },
		{ "check", no_argument, NULL, CHECK },
		{ "grant-leds", required_argument, NULL, GRANT_LEDS },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, VERSION },
		{ 0 },
	};
	struct options options = { .runtime = { ISLED_CONFIG_FILE, default_state_dir() } };

	for (int option; (option = getopt_long(argc, argv, "hv", known, NULL)) >= 0;) {
		switch (option) {
		case CONFIG:
			options.runtime.config_file = path_of("--config");
			break;
		case STATE_DIR:
			options.runtime.state_dir = path_of("--state-dir");
			break;
		case SESSION:
			options.session = true;
			break;
		case SIMULATE:
			options.runtime.simulate = true;
			break;
		case CHECK:
			options.check = true;
			break;
		case GRANT_LEDS:
			options.grant_to = optarg;
			break;
		case 'v':
			options.verbose = true;
			break;
		case 'h':
			answer(help);
		case VERSION:
			answer("isledd " ISLED_VERSION "\n");
		default:
			refuse();
		}
	}
	if (optind < argc) {
		(void)fprintf(stderr, "isledd: takes no arguments; name a file with --config\n");
		refuse();
	}
	return options;
}
