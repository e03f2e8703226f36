#include "lib/board/section.h"

#include <stdlib.h>
#include <string.h>

struct section_list *document_list(const struct document *document, const char *word)
{
	for (size_t i = 0; i < document->list_count; i++)
		if (strcmp(document->lists[i].type->word, word) == 0)
			return &document->lists[i];
	abort();
}

void document_clear(struct document *document)
{
	for (size_t type = 0; type < document->list_count; type++) {
		struct section_list *list = &document->lists[type];

		if (list->data && list->type->clear)
			list->type->clear(list);
		free(list->data);
		for (size_t i = 0; i < list->count; i++) {
			props_clear(&list->items[i].earlier);
			props_clear(&list->items[i].latest);
			props_clear(&list->items[i].keys);
		}
		free(list->items);
		names_clear(&list->names);
	}
	for (size_t i = 0; i < document->string_count; i++)
		free(document->strings[i]);
	free(document->strings);
	free(document->lists);
	*document = (struct document){ 0 };
}

const struct name *section_find(const struct section_list *list, const char *name, bool suggest,
                                struct problem *problem)
{
	const struct name *found = names_find(&list->names, name);
	struct suggestion suggestion = { .word = name };
	char remedy[64];

	if (found)
		return found;
	if (suggest)
		names_suggest(&list->names, &suggestion);
	text_format(remedy, sizeof(remedy), "it takes the name of a [%s] section",
	            list->type->word);
	if (list->type->describe_unknown)
		list->type->describe_unknown(problem, &suggestion);
	else
		describe_unknown(problem, list->type->word, &suggestion, remedy);
	return NULL;
}

void section_print_key(const struct props *keys, const struct key *key, FILE *out)
{
	const char *text = props_get(keys, key->name) ?: key->fallback;

	if (!text)
		return;
	(void)fprintf(out, "  %s = ", key->name);
	key_print(key, text, out);
	(void)fputc('\n', out);
}
