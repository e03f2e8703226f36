/*
 * inih parses sections, keys and values. Its builds differ, though: most cut lines at 200 bytes and
 * section names at 49, take any indented line for a continuation, and know no quotes. So this
 * reader joins continued lines itself, gives inih as much of each line as every build keeps whole,
 * and adds the rest to what inih returns. No build option is relied on.
 */
#include "lib/ini/reader.h"

#include <ini.h>
#include <string.h>

#include "lib/util/memory.h"

#define MAX_KEY 80
#define INIH_MAX_SECTION 49
#define HEX_DIGITS "0123456789abcdefABCDEF"

struct reader {
	const struct reader_client *client;
	void *userdata;
	struct report *report;
	const char *next; /* the start of the next line */
	struct origin origin;

	char *line; /* the one being read */
	const char
		*tail;  /* the part of `line` that inih did not get; NULL once inih has answered */
	bool in_header; /* `line` is a section's header */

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
	if (strcmp(key, "colour") == 0 || strcmp(key, "colours") == 0)
		memmove(key + strlen("colo"), key + strlen("colou"), strlen(key) - strlen("colo"));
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

/* If quotes enclose the whole value, removes them and any comment after them. */
static char *unquote(char *text)
{
	size_t length;
	const char *quote = text_open_quote(text, &length);
	char *close = quote ? strstr(text + length, quote) : NULL;
	const char *after = close ? text_skip_blanks(close + strlen(quote)) : NULL;

	if (!after || (*after && !opens_comment(after, true)))
		return NULL;
	*close = '\0';
	return text + length;
}

/* Whether the word after a '#' is a colour or a near miss, and not a word such as "add". */
static bool resembles_color(const char *word, size_t length)
{
	bool has_digit = strcspn(word, "0123456789") < length;
	size_t hexadecimal = 0;

	for (size_t i = 0; i < length; i++)
		hexadecimal += strchr(HEX_DIGITS, word[i]) != NULL;
	if (length == 3 && hexadecimal == 3)
		return has_digit || !text_is_blank(word[length]);
	return (length == 6 && hexadecimal >= 5) ||
	       (length >= 5 && has_digit && 3 * hexadecimal >= 2 * length);
}

/* Warns where a '#' opens a comment by accident, as in the colour "#ffOO00" or the text "#1". */
static void note_doubtful_comment(const struct reader *reader, const char *comment)
{
	int length = (int)strcspn(comment, " \t,;");
	const char *remedy = NULL;

	if (*comment != '#')
		return;
	if ((reader->traits & KEY_TAKES_COLORS) && resembles_color(comment + 1, length - 1))
		remedy =
			!opens_hex_word(comment)
				? "is not a colour, so it starts a comment; a colour has only 0-9 and a-f"
			: reader->traits & KEY_IS_LIST
				? "starts a comment here; indent the line to go on with the list above"
				: "starts a comment here; for several colours, write 'colors'";
	else if ((reader->traits & KEY_IS_TEXT) && comment != text_skip_blanks(reader->line) &&
	         (resembles_color(comment + 1, length - 1) ||
	          strspn(comment + 1, "0123456789") > 0))
		remedy = "starts a comment; put quotes around the whole text to keep it";
	if (remedy)
		report_note(reader->report, reader->origin, "'%.*s' %s", MIN(length, MAX_KEY),
		            comment, remedy);
}

/* The last byte of the quoted part that opens the text. Without one, the text itself. */
static char *skip_quoted(char *text)
{
	size_t length;
	const char *quote = text_open_quote(text, &length);
	char *close = quote ? strstr(text + length, quote) : NULL;

	return close ? close + strlen(quote) - 1 : text;
}

static char *clean_value(const struct reader *reader, char *text)
{
	char *quoted = unquote(text + strspn(text, " \t"));

	if (quoted)
		return text_trim(quoted);
	for (char *c = text; *c; c++) {
		if (reader->traits & KEY_HAS_QUOTES)
			c = skip_quoted(c);
		if (text_is_blank(*c) && opens_comment(c + 1, reader->traits & KEY_TAKES_COLORS)) {
			note_doubtful_comment(reader, c + 1);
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

static bool first_word_is_key(const struct reader *reader, const char *text)
{
	char word[MAX_KEY + 1];

	text_format(word, sizeof(word), "%.*s", (int)strcspn(text, " \t=:"), text);
	reader_normalize_key(word);
	return traits_of(reader, word) & KEY_IS_KNOWN;
}

static const char *after_first_word(const char *text)
{
	return text_skip_blanks(text + strcspn(text, " \t=:"));
}

/* Whether an indented line sets a key. A lone '=' also counts, to catch a misspelt key. */
static bool starts_with_key(const struct reader *reader, const char *text)
{
	const char *separator = after_first_word(text);

	return (*separator == '=' && text_is_blank(separator[1])) ||
	       ((*separator == '=' || *separator == ':') && first_word_is_key(reader, text));
}

/* Warns of a continued text that resembles a key, since no later check would refuse it. */
static void note_key_in_text(const struct reader *reader, const char *text)
{
	const char *rest = after_first_word(text);
	bool is_pair =
		*rest == '=' || (*rest == ':' && !strpbrk(text_skip_blanks(rest + 1), " \t"));

	if (!strchr("\"'", *text) && (is_pair || first_word_is_key(reader, text)))
		report_note(
			reader->report, reader->origin,
			"'%s' is indented, so it is read as more of '%s'; write a key as 'key = value', or put quotes around this line",
			EXCERPT(text), reader->key);
}

/* Deals with a blank line, a comment or a continuation, and returns whether the line was one. */
static bool skip_or_join(struct reader *reader, char *text)
{
	bool may_continue = text != reader->line && (reader->traits & KEY_IS_LIST);

	if (!*text || opens_comment(text, may_continue && (reader->traits & KEY_TAKES_COLORS))) {
		note_doubtful_comment(reader, text);
		return true;
	}
	if (!may_continue || *text == '[' || starts_with_key(reader, text))
		return false;
	if (reader->traits & KEY_IS_TEXT)
		note_key_in_text(reader, text);
	add_to_value(reader, text);
	return true;
}

/* The next line that starts a section or a key, trimmed; or NULL at the end. */
static char *next_line(struct reader *reader)
{
	while (*reader->next) {
		size_t length = strcspn(reader->next, "\n");

		free(reader->line);
		reader->line = xstrndup(reader->next, length);
		reader->next += length + (reader->next[length] == '\n');
		reader->origin.line++;

		char *text = text_trim(reader->line);

		if (length > reader->client->max_line)
			report_error(
				reader->report, reader->origin,
				"this line is longer than the limit of %zu KiB; a list can go on over indented lines",
				reader->client->max_line >> 10);
		else if (!skip_or_join(reader, text))
			return text;
	}
	return NULL;
}

/* Ends a header at its ']'. Reports text after that, which inih would silently drop. */
static bool close_header(struct reader *reader, char *text)
{
	char *close = strchr(text, ']');
	const char *after = close ? text_skip_blanks(close + 1) : "";

	if (close && (!*after || opens_comment(after, false))) {
		*close = '\0';
		return true;
	}
	if (close)
		report_error(reader->report, reader->origin,
		             "'%s' follows the section's ']'; put it on a line of its own",
		             EXCERPT(after));
	else
		report_error(reader->report, reader->origin, "this section lacks its closing ']'");
	reader->client->section(reader->userdata, NULL, reader->origin);
	return false;
}

/* Blanks that push a key's separator past inih's buffer are dropped. */
static void pull_in_separator(char *text, size_t room)
{
	size_t separator = strcspn(text, "=:"), end = separator;

	while (separator >= room && end > 0 && text_is_blank(text[end - 1]))
		end--;
	memmove(text + end, text + separator, strlen(text + separator) + 1);
}

/*
 * Writes the start of `text` and then `ending`, and keeps the rest as the tail. The start has at
 * most `room` bytes. It stops before a ';', which may be quoted, and before blanks, which inih
 * would trim.
 */
static char *split_line(struct reader *reader, const char *text, size_t room, const char *ending,
                        char *buffer)
{
	size_t length = MIN(strcspn(text, ";"), room);

	while (length > 0 && text_is_blank(text[length - 1]))
		length--;
	memcpy(mempcpy(buffer, text, length), ending, strlen(ending) + 1);
	reader->tail = text + length;
	return buffer;
}

static void refuse_line(struct reader *reader)
{
	report_error(
		reader->report, reader->origin,
		"'%s' is not 'key = value', a [section] or a comment; only a list goes on over indented lines",
		EXCERPT(text_skip_blanks(reader->line)));
	reader->tail = NULL;
}

static char *feed_inih(char *buffer, int size, void *userdata)
{
	struct reader *reader = userdata;
	size_t room = (size_t)size - sizeof("]\r\n");

	/* inih reports a section only along with a key, so a dummy key follows each header. */
	if (reader->in_header) {
		text_format(buffer, size, "section=\n");
		return buffer;
	}
	if (reader->tail)
		refuse_line(reader);

	for (char *text; (text = next_line(reader));) {
		finish_entry(reader);
		/* inih would take this for an indent, and give the line to the key before it. */
		if (strchr("\v\f\r", *text)) {
			refuse_line(reader);
			continue;
		}
		if (*text != '[') {
			pull_in_separator(text, room);
			return split_line(reader, text, room, "\n", buffer);
		}
		reader->in_header = close_header(reader, text);
		if (reader->in_header)
			return split_line(reader, text, MIN(room, INIH_MAX_SECTION), "]\n", buffer);
	}
	return NULL;
}

static void take_section(struct reader *reader, const char *section)
{
	CLEANUP(free) char *header = xasprintf("%s%s", section, TAKE(reader->tail));

	reader->in_header = false;
	reader->client->section(reader->userdata, text_trim(header), reader->origin);
}

static void take_key(struct reader *reader, const char *key, const char *value)
{
	/* inih trims the blank before the value, which decides whether a '#' opens a comment. */
	bool after_blank = text_is_blank(reader->line[strcspn(reader->line, "=:") + 1]);
	CLEANUP(free)
	char *whole = xasprintf("%s%s%s", after_blank ? " " : "", value, TAKE(reader->tail));

	text_format(reader->key, sizeof(reader->key), "%s", key);
	reader_normalize_key(reader->key);
	reader->traits = traits_of(reader, reader->key);
	reader->value_origin = reader->origin;
	reader->value_length = 0;
	add_to_value(reader, whole);
}

/*
 * Some builds of inih pass a NULL key or value. A line that is ignored here is reported as an
 * error.
 */
static int on_inih_entry(void *userdata, const char *section, const char *key, const char *value)
{
	struct reader *reader = userdata;

	if (key && reader->in_header)
		take_section(reader, section);
	else if (key && value && *key && strlen(key) <= MAX_KEY)
		take_key(reader, key, value);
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
		(void)ini_parse_stream(feed_inih, &reader, on_inih_entry, &reader);
	while (*reader.next || reader.tail);
	finish_entry(&reader);
	free(reader.line);
	free(reader.value);
}
