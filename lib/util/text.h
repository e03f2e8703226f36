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

/* A user's text, short enough to quote in a message. A cut falls between characters, and shows. */
struct excerpt text_excerpt(const char *text);
#define EXCERPT(whole) (text_excerpt(whole).text)

/* Returns the bytes in the first character of a string, or 0 if D-Bus would not carry it. */
size_t text_decode(const char *text, uint32_t *character);

/* Writes up to four bytes, and returns how many. */
size_t text_encode(uint32_t character, char *bytes);

bool text_is_utf8(const char *text);

/* Whether it is valid UTF-8 with nothing that a terminal would obey. */
bool text_is_printable(const char *text);

/* Makes it printable: '?' stands for each byte that was not, and a blank for a tab. */
void text_sanitize(char *text);

/* Compares like strcmp, ignoring the case of Latin, Greek and Cyrillic letters, and whether their
 * accents are characters of their own. */
int text_compare(const char *a, const char *b);

static inline bool text_equal(const char *a, const char *b)
{
	return text_compare(a, b) == 0;
}

void text_lower_ascii(char *text);

/* Returns what follows `prefix`, in any letter case, or NULL. */
const char *text_after(const char *text, const char *prefix);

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

/* Cuts blanks off the end in place, and returns the first character that is not one. */
char *text_trim(char *text);

/* Finds what a misspelt word was meant to be. Set `word`, offer each candidate, read `best`. */
struct suggestion {
	const char *word;
	const char *best; /* NULL while nothing is close */
	size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);
