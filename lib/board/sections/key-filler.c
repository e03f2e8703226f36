#include "lib/board/sections/key-filler.h"

#include <string.h>

#include "lib/board/sections/input.h"
#include "lib/effects/effect-keys.h"
#include "lib/effects/step-key.h"
#include "lib/ini/reader.h"
#include "lib/util/memory.h"
#include "lib/value/words.h"

const struct key *find_bindable_key(const char *name)
{
	return choice_find("type|based-on|description", name) < 0
	               ? keys_find(effect_keys(NULL), name)
	               : NULL;
}

static int fill_value(const struct filler *filler, const struct key *key, const char *text,
                      char **ret, struct problem *problem)
{
	return references_fill(key, text, board_inputs(filler->board), filler->lookup,
	                       filler->userdata, ret, problem);
}

/* Writes a word of a step. A value in it is filled by the rules of its own key. */
static int fill_word(const struct filler *filler, char *word, FILE *out, struct problem *problem)
{
	CLEANUP(free) char *filled = NULL;
	char *name = strsep(&word, "=");

	if (word)
		reader_normalize_key(name);

	const struct key *key = word ? find_bindable_key(name) : NULL;
	int r = key ? fill_value(filler, key, word, &filled, problem) : 0;

	words_quote(name, out);
	if (word) {
		(void)fputc('=', out);
		words_quote(filled ?: word, out);
	}
	(void)fputc(' ', out);
	return r;
}

static int fill_step(const struct filler *filler, const char *text, char **ret,
                     struct problem *problem)
{
	static const struct key time_key = { "for", .type = &key_time };
	CLEANUP(free) char *words = xstrdup(text), *filled = NULL, *time = NULL;
	char *rest = words, *word;
	size_t size;
	FILE *out = open_memstream(&filled, &size);
	int r = 0;

	if (!out)
		abort();
	while (r >= 0 && !time && (r = words_take(&rest, &word, problem)) > 0)
		r = text_equal(word, "for")
		            ? fill_value(filler, &time_key, text_trim(rest), &time, problem)
		            : fill_word(filler, word, out, problem);
	if (time)
		(void)fprintf(out, "for %s", time);
	if (fclose(out) != 0)
		abort();
	if (r >= 0)
		*ret = TAKE(filled);
	return r;
}

int fill_prop(const struct filler *filler, const struct prop *prop, char **ret,
              struct problem *problem)
{
	const struct key *key = find_bindable_key(prop->key);

	return key->type == &key_step ? fill_step(filler, prop->value, ret, problem)
	                              : fill_value(filler, key, prop->value, ret, problem);
}
