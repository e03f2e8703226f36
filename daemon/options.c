#include "daemon/options.h"

#include <getopt.h>
#include <limits.h>
#include <string.h>

#include "build-config.h"

static const char help[] =
	"Usage: isledd [OPTION]...\n"
	"Drives ISSI LED chips over I2C, and serves them on D-Bus as org.isled.\n"
	"\n"
	"  --config FILE     the configuration (default " ISLED_CONFIG_FILE ")\n"
	"  --state-dir DIR   where state is kept (default $STATE_DIRECTORY or " ISLED_STATE_DIR
	")\n"
	"  --session         use the session bus\n"
	"  --simulate        put a simulated chip in the place of every real one\n"
	"  --check           print the board or its mistakes, touch no bus, and exit\n"
	"  --verbose         log more\n"
	"  --help, --version\n";

static _Noreturn void refuse(void)
{
	(void)fputs("Try 'isledd --help'.\n", stderr);
	exit(EXIT_USAGE);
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
		VERSION
	};
	static const struct option known[] = {
		{ "config", required_argument, NULL, CONFIG },
		{ "state-dir", required_argument, NULL, STATE_DIR },
		{ "session", no_argument, NULL, SESSION },
		{ "simulate", no_argument, NULL, SIMULATE },
		{ "check", no_argument, NULL, CHECK },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, VERSION },
		{ 0 },
	};
	struct options options = { .runtime = { ISLED_CONFIG_FILE, default_state_dir() } };

	for (int option; (option = getopt_long(argc, argv, "hv", known, NULL)) >= 0;) {
		options.session |= option == SESSION;
		options.runtime.simulate |= option == SIMULATE;
		options.check |= option == CHECK;
		options.verbose |= option == 'v';
		if (option == CONFIG)
			options.runtime.config_file = optarg;
		if (option == STATE_DIR)
			options.runtime.state_dir = optarg;
		if (option == 'h' || option == VERSION)
			exit(fputs(option == 'h' ? help : "isledd " ISLED_VERSION "\n", stdout) <
			     0);
		if (option == '?')
			refuse();
	}
	if (optind < argc) {
		(void)fprintf(stderr, "isledd: takes no arguments; name a file with --config\n");
		refuse();
	}
	return options;
}
