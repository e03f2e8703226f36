/* The mistakes found in one reading of the configuration, and notes on what is allowed but odd. */
#pragma once

#include "lib/util/problem.h"

/* `file` is NULL for text that came from a call, and `line` is 0 for a whole file. */
struct origin {
	const char *file;
	unsigned line;
};

struct finding {
	char *file;
	unsigned line;
	bool is_error;
	char *text; /* starts with "file:line: " */
};

/* Starts zeroed. Findings are sorted by file and line. Only the first few hundred are kept. */
struct report {
	struct finding *findings;
	size_t count;
	size_t errors;
};

PRINTF_LIKE(3)
void report_error(struct report *report, struct origin origin, const char *format, ...);
PRINTF_LIKE(3)
void report_note(struct report *report, struct origin origin, const char *format, ...);

/* Whether further errors are only counted, so that a caller can skip writing their text. */
bool report_is_full(const struct report *report);

/* Writes each finding to the log. */
void report_log(const struct report *report);

/* The errors, one a line. The caller frees it. */
char *report_errors(const struct report *report);

void report_clear(struct report *report);

/* Describes "unknown WHAT 'word'", with the nearest candidate or else `otherwise` as the remedy. */
void describe_unknown(struct problem *problem, const char *what,
                      const struct suggestion *suggestion, const char *otherwise);
