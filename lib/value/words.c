#include "lib/value/words.h"

#include <errno.h>
#include <string.h>

#include "lib/ini/reader.h"
#include "lib/util/text.h"

int words_take(char **cursor, char **word, struct problem *problem)
{
	char *in = *cursor + strspn(*cursor, " \t"), *out = in;
	const char *quote = NULL; /* that will close the open one */
	bool in_brackets = false;

	if (!*in)
		return 0;
	for (*word = out; *in && (quote || in_brackets || !text_is_blank(*in));) {
		size_t length;

		if (quote && text_after(in, quote)) {
			in += strlen(quote);
			quote = NULL;
		} else if (!quote && (quote = text_open_quote(in, &length))) {
			in += length;
		} else {
			if (!quote && (*in == '(' || *in == ')'))
				in_brackets = *in == '(';
			*out++ = *in++;
		}
	}
	*cursor = in + (*in != '\0');
	*out = '\0';
	if (quote || in_brackets)
		return problem_set(problem, -EINVAL, "'%s' lacks its closing %s", EXCERPT(*word),
		                   quote ?: ")");
	return 1;
}

void words_quote(const char *text, FILE *out)
{
	const char *quote = *text ? "" : "'";
	size_t unused;

	for (const char *c = text; *c; c++)
		if (text_is_blank(*c) || *c == '(' || text_open_quote(c, &unused))
			quote = "'";
	(void)fputs(quote, out);
	for (; *text; text++)
		(void)(*text == '\'' ? fputs("'\"'\"'", out) : fputc(*text, out));
	(void)fputs(quote, out);
}

int words_split_pair(char *word, char **value, const char *example, struct problem *problem)
{
	char *equals = strchr(word, '=');

	if (!equals || equals == word)
		return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(word), example);
	*equals = '\0';
	*value = text_trim(equals + 1);
	return 0;
}

int words_add_key(struct props *keys, char *word, struct origin origin, struct problem *problem)
{
	char *value;
	int r = words_split_pair(word, &value, "KEY=VALUE, as in color=teal or colors='red blue'",
	                         problem);

	if (r < 0)
		return r;
	reader_normalize_key(word);
	if (props_find(keys, word))
		return problem_set(problem, -EINVAL, "'%s' is given twice; keep one", word);
	props_set(keys, &(struct prop){ word, value, origin });
	return 0;
}
