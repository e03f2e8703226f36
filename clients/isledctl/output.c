#include "clients/isledctl/output.h"

#include <locale.h>
#include <string.h>
#include <sys/ioctl.h>
#include <wchar.h>

#include "lib/util/text.h"

#define SHORT_TEXT_BYTES 64

static bool has_color;

void output_setup(void)
{
	const char *no_color = getenv("NO_COLOR"), *terminal = getenv("TERM");

	has_color = isatty(STDOUT_FILENO) && !(no_color && no_color[0]) &&
	            !(terminal && strcmp(terminal, "dumb") == 0);

	/* Names are UTF-8 whatever the user's locale is, and wcwidth() has to know. */
	if (!setlocale(LC_CTYPE, "C.UTF-8"))
		(void)setlocale(LC_CTYPE, "");
}

bool output_has_color(void)
{
	return has_color;
}

const char *output_style(enum style style)
{
	static const char *const escapes[] = {
		[STYLE_PLAIN] = "\033[0m", [STYLE_BOLD] = "\033[1m",     [STYLE_DIM] = "\033[2m",
		[STYLE_GOOD] = "\033[32m", [STYLE_WARNING] = "\033[33m", [STYLE_BAD] = "\033[1;31m",
	};

	return has_color ? escapes[style] : "";
}

void output_size(int *columns, int *rows)
{
	struct winsize size = { 0 };

	(void)ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	*columns = size.ws_col ?: 80;
	*rows = size.ws_row ?: 24;
}

int output_character_width(uint32_t character)
{
	int width = wcwidth((wchar_t)character);

	return width < 0 ? 1 : width;
}

int output_width(const char *text)
{
	int width = 0;

	while (*text) {
		uint32_t character;
		size_t length = text_decode(text, &character);

		text += MAX(length, 1);
		width += output_character_width(character);
	}
	return width;
}

char *output_vformat(const char *format, va_list arguments)
{
	va_list again;

	va_copy(again, arguments);
	int length = vsnprintf(NULL, 0, format, again);
	va_end(again);

	size_t size = (size_t)MAX(length, 0) + 1;
	char *text = NEW(char, size);

	text_vformat(text, size, format, arguments);
	text_sanitize(text);
	return text;
}

void output_line(enum style style, const char *format, ...)
{
	CLEANUP(free) char *text = OUTPUT_FORMAT(format);

	if (style == STYLE_PLAIN)
		puts(text);
	else
		printf("%s%s%s\n", output_style(style), text, output_style(STYLE_PLAIN));
	(void)fflush(stdout);
}

void output_complain(const char *format, ...)
{
	CLEANUP(free) char *text = OUTPUT_FORMAT(format);

	(void)fflush(stdout);
	(void)fprintf(stderr, "isledctl: %s\n", text);
}

/* json-c escapes the C0 controls only, and a terminal obeys more than those. */
static void print_json(json_object *value, int flags)
{
	const char *text =
		json_object_to_json_string_ext(value, flags | JSON_C_TO_STRING_NOSLASHESCAPE);

	while (*text) {
		uint32_t character;
		size_t length = text_decode(text, &character);
		char bytes[5] = "";

		memcpy(bytes, text, MAX(length, 1));
		if (character == '\n' || text_is_printable(bytes))
			(void)fputs(bytes, stdout);
		else
			printf("\\u%04x", character);
		text += MAX(length, 1);
	}
	putchar('\n');
	(void)fflush(stdout);
}

void output_json(json_object *value)
{
	print_json(value, isatty(STDOUT_FILENO) ? JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED
	                                        : JSON_C_TO_STRING_PLAIN);
}

void output_json_line(json_object *value)
{
	print_json(value, JSON_C_TO_STRING_PLAIN);
}

char *output_shorten(const char *text)
{
	int length = SHORT_TEXT_BYTES;

	if (strlen(text) <= SHORT_TEXT_BYTES || !isatty(STDOUT_FILENO))
		return xstrdup(text);
	/* Back to the start of a character. */
	while (length > 0 && (text[length] & 0xc0) == 0x80)
		length--;
	return xasprintf("%.*s…", length, text);
}

void words_add(struct words *words, const char *format, ...)
{
	CLEANUP(free) char *word = OUTPUT_FORMAT(format);

	if (words->length > 0)
		words->text[words->length - 1] = ' ';
	for (const char *c = word; *c; c++)
		*APPEND(words->text, words->length) = *c;
	*APPEND(words->text, words->length) = '\0';
}

void words_clear(struct words *words)
{
	free(words->text);
}
