/* One line a message on stderr, with its priority when stderr is the journal. Thread-safe. */
#pragma once

#include <stdbool.h>
#include <syslog.h>

#include "lib/util/macros.h"

/* Call before any thread starts. Debug messages show only when verbose. */
void log_setup(bool verbose);

/* Control characters in the message are made harmless. */
PRINTF_LIKE(2) void log_message(int priority, const char *format, ...);

#define log_error(...) log_message(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_message(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_message(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_message(LOG_DEBUG, __VA_ARGS__)

/* Logs "MESSAGE: cause" as an error, and returns the negative errno that it was given. */
PRINTF_LIKE(2) int log_errno(int error, const char *format, ...);

/* Lets a source log five times a minute. Starts zeroed, and belongs to one thread. */
struct log_limit {
	usec_t window_start;
	unsigned count;
};

bool log_limit_allows(struct log_limit *limit, usec_t now);
