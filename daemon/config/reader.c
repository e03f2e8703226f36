/*
 * inih splits a line into key and value, but its builds differ: most cut lines at 200 bytes and
 * section names at 49, and take any indented line for a continuation. So it is fed one line at a
 * time, only as far as the separator, and the value goes round it. No build option is relied on.
 */
#include "daemon/config/reader.h"

#include <ini.h>
#include <string.h>

#include "daemon/util/memory.h"

#define MAX_KEY 80
#define HEX_DIGITS "0123456789abcdefABCDEF"

struct reader {
	const struct reader_client *client;
	void *userdata;
	struct report *report;
	const char *next; /* the start of the next line */
	struct origin origin;

	char *line;       /* the one being read */
	char *value_text; /* in `line`, until inih has accepted the key before it */

	/* The last entry, kept back while further lines may continue it. */
	char key[MAX_KEY + 1];
	unsigned traits;
	char *value;
	size_t value_length;
	struct origin value_origin;
};

void reader_normalize_key(char *key)
{
	text_lower_ascii(key);
	while ((key = strchr(key, '_')))
		*key = '-';
}

static unsigned traits_of(const struct reader *reader, const char *key)
{
	return reader->client->traits ? reader->client->traits(key) : 0;
}

static bool opens_hex_word(const char *text)
{
	size_t digits = strspn(text + 1, HEX_DIGITS);

	return digits > 0 && strchr(" \t,;\"'", text[1 + digits]);
}

static bool opens_comment(const char *text, bool colors)
{
	return *text == ';' || (*text == '#' && !(colors && opens_hex_word(text)));
}

/* If quotes enclose all of a value, takes them and any comment off. */
static char *unquote(char *text)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "“", "”" }, { "‘", "’" }, { "„", "“" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		if (strncmp(text, quotes[i][0], strlen(quotes[i][0])) != 0)
			continue;

		char *inside = text + strlen(quotes[i][0]), *close = strstr(inside, quotes[i][1]);
		const char *after = close ? text_skip_blanks(close + strlen(quotes[i][1])) : NULL;

		if (after && (!*after || opens_comment(after, true))) {
			*close = '\0';
			return inside;
		}
	}
	return NULL;
}

/* "#ffOO00" opens a comment by the rules, but was hardly meant to. */
static void note_mistyped_color(const struct reader *reader, const char *comment)
{
	size_t length = strcspn(comment + 1, " \t,;"), hexadecimal = 0;

	for (size_t i = 1; i <= length; i++)
		hexadecimal += strchr(HEX_DIGITS, comment[i]) != NULL;
	if (*comment == '#' && length == 6 && hexadecimal >= 4 &&
	    (hexadecimal == 5 || strcspn(comment, "0123456789") <= length))
		report_note(
			reader->report, reader->origin,
			"'%.*s' is not a colour, so it starts a comment; a colour has only 0-9 and a-f",
			(int)length + 1, comment);
}

static char *clean_value(const struct reader *reader, char *text)
{
	bool colors = reader->traits & KEY_TAKES_COLORS;
	char *quoted = unquote(text + strspn(text, " \t"));

	if (quoted)
		return text_trim(quoted);
	for (char *c = text; *c; c++) {
		if (text_is_blank(*c) && opens_comment(c + 1, colors)) {
			if (colors)
				note_mistyped_color(reader, c + 1);
			*c = '\0';
			break;
		}
	}
	return text_trim(text);
}

static void add_to_value(struct reader *reader, char *text)
{
	const char *more = clean_value(reader, text);
	char *end = reader->value + reader->value_length;

	if (reader->value_length > 0 && *more)
		*end++ = ' ';
	reader->value_length = stpcpy(end, more) - reader->value;
}

static void finish_entry(struct reader *reader)
{
	if (reader->key[0])
		reader->client->entry(reader->userdata, reader->key, reader->value,
		                      reader->value_origin);
	reader->key[0] = '\0';
	reader->traits = 0;
}

static void read_header(struct reader *reader, char *text)
{
	char *close = strchr(text, ']');
	const char *after = close ? text_skip_blanks(close + 1) : "";
	const char *header = NULL;

	if (!close) {
		report_error(reader->report, reader->origin, "this section lacks its closing ']'");
	} else if (*after && !opens_comment(after, false)) {
		report_error(reader->report, reader->origin,
		             "'%s' follows the section's ']'; put it on a line of its own",
		             EXCERPT(after));
	} else {
		*close = '\0';
		header = text_trim(text + 1);
	}
	reader->client->section(reader->userdata, header, reader->origin);
}

/* Whether an indented line is a key after all. A lone '=' gives a misspelt one away. */
static bool starts_with_key(const struct reader *reader, const char *text)
{
	size_t length = strcspn(text, " \t=:");
	const char *separator = text_skip_blanks(text + length);
	char word[MAX_KEY + 1];

	if (*separator != '=' && *separator != ':')
		return false;
	text_format(word, sizeof(word), "%.*s", (int)length, text);
	reader_normalize_key(word);
	return (traits_of(reader, word) & KEY_IS_KNOWN) ||
	       (*separator == '=' && text_is_blank(separator[1]));
}

/* Deals with any line but a key's, whose text it returns. */
static char *read_line(struct reader *reader)
{
	char *text = text_trim(reader->line);
	bool may_continue = text != reader->line && (reader->traits & KEY_IS_LIST);
	bool colors = may_continue && (reader->traits & KEY_TAKES_COLORS);

	if (colors && opens_comment(text, colors))
		note_mistyped_color(reader, text);
	if (!*text || opens_comment(text, colors))
		return NULL;
	if (may_continue && *text != '[' && !starts_with_key(reader, text)) {
		add_to_value(reader, text);
		return NULL;
	}
	finish_entry(reader);
	if (*text != '[')
		return text;
	read_header(reader, text);
	return NULL;
}

static void refuse_line(struct reader *reader)
{
	report_error(
		reader->report, reader->origin,
		"'%s' is not 'key = value', a [section] or a comment; only a list goes on over indented lines",
		EXCERPT(text_skip_blanks(reader->line)));
	reader->value_text = NULL;
}

static char *feed_inih(char *buffer, int size, void *userdata)
{
	struct reader *reader = userdata;

	if (reader->value_text)
		refuse_line(reader);

	while (*reader->next) {
		size_t length = strcspn(reader->next, "\n");

		free(reader->line);
		reader->line = xstrndup(reader->next, length);
		reader->next += length + (reader->next[length] == '\n');
		reader->origin.line++;
		if (length > reader->client->max_line) {
			report_error(
				reader->report, reader->origin,
				"this line is longer than the limit of %zu KiB; a list can go on over indented lines",
				reader->client->max_line >> 10);
			continue;
		}

		char *text = read_line(reader);

		if (!text)
			continue;

		size_t head = strcspn(text, "=:"), key_length = head;

		while (key_length > 0 && text_is_blank(text[key_length - 1]))
			key_length--;
		if (key_length == 0 || key_length > MAX_KEY || !text[head]) {
			refuse_line(reader);
			continue;
		}
		text_format(buffer, size, "%.*s%c\n", (int)key_length, text, text[head]);
		reader->value_text = text + head + 1;
		return buffer;
	}
	return NULL;
}

static int take_key(void *userdata, const char *section, const char *key, const char *empty)
{
	struct reader *reader = userdata;

	(void)section;
	(void)empty;
	text_format(reader->key, sizeof(reader->key), "%s", key);
	reader_normalize_key(reader->key);
	reader->traits = traits_of(reader, reader->key);
	reader->value_origin = reader->origin;
	reader->value_length = 0;
	add_to_value(reader, TAKE(reader->value_text));
	return 1;
}

void reader_run(const char *text, const char *file, const struct reader_client *client,
                void *userdata, struct report *report)
{
	struct reader reader = {
		.client = client,
		.userdata = userdata,
		.report = report,
		.next = text,
		.origin.file = file,
		.value = xcalloc(strlen(text) + 1, 1),
	};

	/* A build of inih may stop at its first error. That line is reported, and the rest read. */
	do
		(void)ini_parse_stream(feed_inih, &reader, take_key, &reader);
	while (*reader.next || reader.value_text);
	finish_entry(&reader);
	free(reader.line);
	free(reader.value);
}
