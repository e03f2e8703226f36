/* What reaches the user. Text from outside goes through here, so that it stays text. */
#pragma once

#include <stdbool.h>

#include "clients/isledctl/json.h"

enum style {
	STYLE_PLAIN,
	STYLE_BOLD,
	STYLE_DIM,
	STYLE_GOOD,
	STYLE_WARNING,
	STYLE_BAD,
};

void output_setup(void);

/* Whether stdout is a terminal on which escapes are welcome. */
bool output_has_color(void);

/* The escape that starts a style, or "" without colour. */
const char *output_style(enum style style);

/* The size of the terminal on stdout, or 80 by 24. */
void output_size(int *columns, int *rows);

/* The columns that a character, or a printable string, takes in a terminal. */
int output_character_width(uint32_t character);
int output_width(const char *text);

/* Prints a line on stdout, and flushes it. */
PRINTF_LIKE(2) void output_line(enum style style, const char *format, ...);

/* Indented on a terminal, and otherwise one line. */
void output_json(json_object *value);

/* One line, flushed: for streams. */
void output_json_line(json_object *value);

/* Prints "isledctl: MESSAGE" on stderr. */
PRINTF_LIKE(1) void output_complain(const char *format, ...);

/* The same, giving `error`, for `return output_fail(...)`. */
#define output_fail(error, ...) (output_complain(__VA_ARGS__), (error))

/* A string that grows by words, with a blank between them. Starts zeroed, with NULL text. */
struct words {
	char *text;
	size_t length;
};

PRINTF_LIKE(2) void words_add(struct words *words, const char *format, ...);
void words_clear(struct words *words);

/* A copy of the text. For a terminal, a long one is cut short and ends in "…". */
char *output_shorten(const char *text);

/* Like vasprintf, but the result is printable. */
__attribute__((format(printf, 1, 0))) char *output_vformat(const char *format, va_list arguments);

/* The same for the "..." of the function that this stands in. */
#define OUTPUT_FORMAT(format) \
	({ \
		va_list arguments_; \
		va_start(arguments_, format); \
		char *text_ = output_vformat(format, arguments_); \
		va_end(arguments_); \
		text_; \
	})
