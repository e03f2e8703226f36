/* isledd's command line. */
#pragma once

#include "daemon/runtime.h"

#define EXIT_USAGE 2

struct options {
	struct runtime_options runtime;
	bool session, check, verbose;
	const char *grant_to; /* the user of --grant-leds, or NULL */
};

/* Exits on a mistake, and after --help or --version. */
struct options options_parse(int argc, char **argv);
