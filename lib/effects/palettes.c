#include "lib/effects/palettes.h"

#include "lib/value/color-value.h"

/* The palette that a list of colours stands for, or NULL. A colour wins over a palette's name. */
static const struct named_palette *palettes_find(const struct palettes *palettes, const char *text)
{
	struct problem unused;
	struct stop stop;

	for (size_t i = 0; i < palettes->count; i++)
		if (text_equal(text, palettes->items[i].name))
			return stop_parse(text, &stop, &unused) < 0 ? &palettes->items[i] : NULL;
	return NULL;
}

/* Improves the problem of a text that is no colours, if it seems to be about a palette. */
static void explain(const struct palettes *palettes, const struct key *key, const char *text,
                    struct problem *problem)
{
	struct suggestion suggestion = { .word = text };
	struct word word;

	for (const char *cursor = text; list_next(&cursor, true, &word);)
		if (palettes_find(palettes, word.text)) {
			problem_describe(
				problem,
				"%s: '%s' is a palette, which stands only for a whole list, as in 'colors = %s'",
				key->name, word.text, word.text);
			return;
		}
	if (!(key->type->traits & KEY_IS_LIST))
		return;
	for (size_t i = 0; i < palettes->count; i++)
		suggestion_offer(&suggestion, palettes->items[i].name);
	if (suggestion.best)
		text_append(problem->text, sizeof(problem->text), " (there is a palette '%s')",
		            suggestion.best);
}

int palettes_parse_key(const struct palettes *palettes, const struct key *key, const char *text,
                       void *object, struct problem *problem)
{
	bool takes_colors = key->type->traits & KEY_TAKES_COLORS;
	const struct named_palette *palette = takes_colors && (key->type->traits & KEY_IS_LIST)
	                                              ? palettes_find(palettes, text)
	                                              : NULL;
	int r = key_parse(key, palette ? palette->colors : text, object, problem);

	if (r < 0 && takes_colors)
		explain(palettes, key, text, problem);
	return r;
}
