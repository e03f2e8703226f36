#include "lib/ini/report.h"

#include <string.h>

#include "lib/util/log.h"
#include "lib/util/memory.h"

#define MAX_FINDINGS 500
#define TEXT_SIZE 1024

/* Where to insert a finding so that those of one file stay together, in line order. */
static size_t find_place(const struct report *report, const char *file, unsigned line)
{
	size_t place = 0;

	while (place < report->count && strcmp(report->findings[place].file, file) != 0)
		place++;
	while (place < report->count && strcmp(report->findings[place].file, file) == 0 &&
	       report->findings[place].line <= line)
		place++;
	return place;
}

__attribute__((format(printf, 4, 0))) static void add(struct report *report, struct origin origin,
                                                      bool is_error, const char *format,
                                                      va_list arguments)
{
	const char *file = origin.file ?: "";
	char message[TEXT_SIZE], where[TEXT_SIZE] = "";

	if (report->count >= (is_error ? MAX_FINDINGS : MAX_FINDINGS / 2)) {
		report->errors += is_error;
		return;
	}
	text_vformat(message, sizeof(message), format, arguments);
	if (origin.line > 0)
		text_format(where, sizeof(where), "%s:%u: ", file, origin.line);
	else if (origin.file)
		text_format(where, sizeof(where), "%s: ", file);

	CLEANUP(free) char *text = xasprintf("%s%s%s", where, is_error ? "" : "note: ", message);
	size_t place = find_place(report, file, origin.line);

	text_sanitize(text);
	for (size_t i = 0; i < place; i++)
		if (strcmp(report->findings[i].text, text) == 0)
			return;

	(void)APPEND(report->findings, report->count);
	memmove(&report->findings[place + 1], &report->findings[place],
	        (report->count - 1 - place) * sizeof(struct finding));
	report->findings[place] =
		(struct finding){ xstrdup(file), origin.line, is_error, TAKE(text) };
	report->errors += is_error;
}

void report_error(struct report *report, struct origin origin, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	add(report, origin, true, format, arguments);
	va_end(arguments);
}

void report_note(struct report *report, struct origin origin, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	add(report, origin, false, format, arguments);
	va_end(arguments);
}

bool report_is_full(const struct report *report)
{
	return report->count >= MAX_FINDINGS;
}

static size_t errors_left_out(const struct report *report)
{
	size_t left_out = report->errors;

	for (size_t i = 0; i < report->count; i++)
		left_out -= report->findings[i].is_error;
	return left_out;
}

void report_log(const struct report *report)
{
	for (size_t i = 0; i < report->count; i++)
		log_message(report->findings[i].is_error ? LOG_ERR : LOG_WARNING, "%s",
		            report->findings[i].text);
	if (errors_left_out(report) > 0)
		log_error("and %zu more mistakes", errors_left_out(report));
}

char *report_errors(const struct report *report)
{
	size_t size = TEXT_SIZE;

	for (size_t i = 0; i < report->count; i++)
		size += strlen(report->findings[i].text) + 1;

	char *text = xcalloc(size, 1);

	for (size_t i = 0; i < report->count; i++)
		if (report->findings[i].is_error)
			text_append(text, size, "%s%s", *text ? "\n" : "",
			            report->findings[i].text);
	if (errors_left_out(report) > 0)
		text_append(text, size, "\nand %zu more mistakes", errors_left_out(report));
	return text;
}

void report_clear(struct report *report)
{
	for (size_t i = 0; i < report->count; i++) {
		free(report->findings[i].file);
		free(report->findings[i].text);
	}
	free(report->findings);
	*report = (struct report){ 0 };
}

void describe_unknown(struct problem *problem, const char *what,
                      const struct suggestion *suggestion, const char *otherwise)
{
	if (suggestion->best)
		problem_describe(problem, "unknown %s '%s'; did you mean '%s'?", what,
		                 EXCERPT(suggestion->word), suggestion->best);
	else
		problem_describe(problem, "unknown %s '%s'; %s", what, EXCERPT(suggestion->word),
		                 otherwise);
}
