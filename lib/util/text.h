/* UTF-8 text. Nothing here depends on the locale. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

/* Like snprintf and strlcat, but text that does not fit is cut between characters. */
PRINTF_LIKE(3) void text_format(char *buffer, size_t size, const char *format, ...);
PRINTF_LIKE(3) void text_append(char *buffer, size_t size, const char *format, ...);
__attribute__((format(printf, 3, 0))) void text_vformat(char *buffer, size_t size,
                                                        const char *format, va_list arguments);

struct excerpt {
	char text[84];
};

/* A user's text, shortened for a message. A cut is marked, and never splits a character. */
struct excerpt text_excerpt(const char *text);
#define EXCERPT(whole) (text_excerpt(whole).text)

/* Returns the length of the first character in bytes, or 0 if it is not valid in a D-Bus string. */
size_t text_decode(const char *text, uint32_t *character);

/* Writes up to four bytes, and returns how many. */
size_t text_encode(uint32_t character, char *bytes);

bool text_is_utf8(const char *text);

/* Whether the text is valid UTF-8 without control characters. */
bool text_is_printable(const char *text);

/* Replaces each tab with a blank, and each other unprintable byte with '?'. */
void text_sanitize(char *text);

/*
 * Like strcmp, but ignores the case of Latin, Greek and Cyrillic letters. An accented letter equals
 * the same letter followed by a combining accent.
 */
int text_compare(const char *a, const char *b);

static inline bool text_equal(const char *a, const char *b)
{
	return text_compare(a, b) == 0;
}

void text_lower_ascii(char *text);

/* Returns what follows `prefix`, in any letter case, or NULL. */
const char *text_after(const char *text, const char *prefix);

/* If a quote opens the text, straight or curly, gives its length and returns its closing quote. */
const char *text_open_quote(const char *text, size_t *length);

/* What follows the last slash of a path. Unlike POSIX's basename(), it writes nothing. */
const char *text_file_name(const char *path);

static inline bool text_is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static inline const char *text_skip_blanks(const char *text)
{
	while (text_is_blank(*text))
		text++;
	return text;
}

/* Trims trailing blanks in place, and returns a pointer past the leading ones. */
char *text_trim(char *text);

/* Finds what a misspelt word was meant to be. Set `word`, offer each candidate, read `best`. */
struct suggestion {
	const char *word;
	const char *best; /* NULL while nothing is close */
	size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);
