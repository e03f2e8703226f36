#include "lib/util/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/util/text.h"

#define LINE_SIZE 2048
#define LIMIT_WINDOW (60 * USEC_PER_SEC)
#define LIMIT_BURST 5

static int lowest_priority = LOG_INFO;
static bool to_journal;

/* Children inherit JOURNAL_STREAM, so it counts only if it names our own stderr. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[64];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	text_format(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev,
	            (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

void log_setup(bool verbose)
{
	lowest_priority = verbose ? LOG_DEBUG : LOG_INFO;
	to_journal = stderr_is_journal();
}

void log_message(int priority, const char *format, ...)
{
	char line[LINE_SIZE];
	va_list arguments;

	if (priority > lowest_priority)
		return;
	va_start(arguments, format);
	text_vformat(line, sizeof(line), format, arguments);
	va_end(arguments);
	text_sanitize(line);
	if (to_journal)
		(void)fprintf(stderr, "<%d>%s\n", priority, line);
	else
		(void)fprintf(stderr, "%s\n", line);
}

int log_errno(int error, const char *format, ...)
{
	char message[LINE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_vformat(message, sizeof(message), format, arguments);
	va_end(arguments);
	errno = -error; /* %m is safe in any thread, and C libraries disagree on strerror_r() */
	log_error("%s: %m", message);
	return error;
}

bool log_limit_allows(struct log_limit *limit, usec_t now)
{
	if (limit->count == 0 || now - limit->window_start >= LIMIT_WINDOW)
		*limit = (struct log_limit){ .window_start = now };
	if (limit->count == LIMIT_BURST)
		return false;
	limit->count++;
	return true;
}
