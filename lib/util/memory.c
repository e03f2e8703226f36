#include "lib/util/memory.h"

#include <stdarg.h>
#include <string.h>

static void *checked(void *memory)
{
	if (!memory) {
		(void)fputs("out of memory\n", stderr);
		abort();
	}
	return memory;
}

void *xcalloc(size_t count, size_t size)
{
	return checked(calloc(MAX(count, 1), size));
}

void *xmemdup(const void *data, size_t size)
{
	void *copy = xcalloc(size, 1);

	return size > 0 ? memcpy(copy, data, size) : copy;
}

char *xstrdup(const char *text)
{
	return checked(strdup(text));
}

char *xstrndup(const char *text, size_t length)
{
	return checked(strndup(text, length));
}

char *xasprintf(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	int length = vasprintf(&text, format, arguments);
	va_end(arguments);
	return checked(length < 0 ? NULL : text);
}

void *xgrow(void *array, size_t count, size_t size)
{
	/* The capacity is the next power of two, so it need not be stored. */
	if (!array || (count & (count - 1)) == 0)
		array = checked(reallocarray(array, MAX(2 * count, 1), size));
	memset((char *)array + count * size, 0, size);
	return array;
}
