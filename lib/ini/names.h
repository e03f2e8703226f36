/* A map from names, in any letter case, to what they name. */
#pragma once

#include "lib/util/problem.h"

#define NAME_MAX_BYTES 64

struct name {
	const char *text; /* borrowed */
	unsigned kind;
	size_t index;
};

/* Starts zeroed. */
struct names {
	void *tree;
	void *newest;
};

/* Returns NULL, or the entry that has the name already. */
const struct name *names_add(struct names *names, struct name name);
const struct name *names_find(const struct names *names, const char *text);
void names_suggest(const struct names *names, struct suggestion *suggestion);
void names_clear(struct names *names);

/* Returns -E2BIG for a name that is too long, and -EINVAL for one that is otherwise invalid. */
MUST_USE int name_check(const char *name, struct problem *problem);
