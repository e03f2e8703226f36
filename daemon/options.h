/* isledd's command line. */
#pragma once

#include "daemon/runtime.h"

#define EXIT_USAGE 2

struct options {
	struct runtime_options runtime;
	bool session, check, verbose;
};

/* Exits on a mistake, and after --help or --version. */
struct options options_parse(int argc, char **argv);
