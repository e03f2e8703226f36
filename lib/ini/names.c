#include "lib/ini/names.h"

#include <errno.h>
#include <search.h>
#include <string.h>

#include "lib/util/memory.h"

/* musl has no twalk_r(), so the entries are chained as well. */
struct chained_name {
	struct name name;
	struct chained_name *older;
};

static int compare(const void *a, const void *b)
{
	return text_compare(((const struct name *)a)->text, ((const struct name *)b)->text);
}

const struct name *names_add(struct names *names, struct name name)
{
	const struct name *known = names_find(names, name.text);

	if (known)
		return known;

	struct chained_name *entry =
		xmemdup(&(struct chained_name){ name, names->newest }, sizeof(*entry));

	if (!tsearch(entry, &names->tree, compare))
		abort();
	names->newest = entry;
	return NULL;
}

const struct name *names_find(const struct names *names, const char *text)
{
	const struct name *const *node =
		tfind(&(struct name){ .text = text }, &names->tree, compare);

	return node ? *node : NULL;
}

void names_suggest(const struct names *names, struct suggestion *suggestion)
{
	for (const struct chained_name *entry = names->newest; entry; entry = entry->older)
		suggestion_offer(suggestion, entry->name.text);
}

void names_clear(struct names *names)
{
	tdestroy(names->tree, free);
	*names = (struct names){ 0 };
}

int name_check(const char *name, struct problem *problem)
{
	if (strlen(name) > NAME_MAX_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the name '%s' is longer than the limit of %d bytes",
		                   EXCERPT(name), NAME_MAX_BYTES);
	if (!*name)
		return problem_set(problem, -EINVAL, "a name cannot be empty");
	if (strpbrk(name, " \t,") || !text_is_printable(name))
		return problem_set(
			problem, -EINVAL,
			"the name '%s' has a blank, a comma or a control character; '-' would do in its place",
			name);
	return 0;
}
