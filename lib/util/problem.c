#include "lib/util/problem.h"

void problem_describe(struct problem *problem, const char *format, ...)
{
	/* Format into a copy, since the old text may be one of the arguments. */
	struct problem described;
	va_list arguments;

	va_start(arguments, format);
	text_vformat(described.text, sizeof(described.text), format, arguments);
	va_end(arguments);
	text_sanitize(described.text);
	*problem = described;
}
