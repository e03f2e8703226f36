#include "lib/ini/props.h"

#include <string.h>

#include "lib/util/memory.h"

const struct prop *props_find(const struct props *props, const char *key)
{
	for (size_t i = 0; i < props->count; i++)
		if (strcmp(props->items[i].key, key) == 0)
			return &props->items[i];
	return NULL;
}

const char *props_get(const struct props *props, const char *key)
{
	const struct prop *prop = props_find(props, key);

	return prop ? prop->value : NULL;
}

void props_remove(struct props *props, const char *key)
{
	size_t kept = 0;

	for (size_t i = 0; i < props->count; i++)
		if (strcmp(props->items[i].key, key) != 0)
			props->items[kept++] = props->items[i];
	props->count = kept;
}

struct origin props_origin(const struct props *props, const char *key, struct origin otherwise)
{
	const struct prop *prop = props_find(props, key);

	return prop ? prop->origin : otherwise;
}

void props_set(struct props *props, const struct prop *prop)
{
	props_remove(props, prop->key);
	*APPEND(props->items, props->count) = *prop;
}

size_t props_size(const struct props *props)
{
	size_t size = 0;

	for (size_t i = 0; i < props->count; i++)
		size += strlen(props->items[i].key) + strlen(props->items[i].value) + 2;
	return size;
}

struct props props_copy(const struct props *props)
{
	/* The strings follow the items in one block. */
	struct prop *items = xcalloc(props->count * sizeof(*items) + props_size(props), 1);
	char *strings = (char *)(items + props->count);

	for (size_t i = 0; i < props->count; i++) {
		items[i].key = strings;
		strings = stpcpy(strings, props->items[i].key) + 1;
		items[i].value = strings;
		strings = stpcpy(strings, props->items[i].value) + 1;
	}
	return (struct props){ items, props->count };
}

static bool is_subset(const struct props *part, const struct props *whole, const char *except)
{
	for (size_t i = 0; i < part->count; i++) {
		const struct prop *prop = &part->items[i];
		const char *other = props_get(whole, prop->key);

		if ((!except || strcmp(prop->key, except) != 0) &&
		    (!other || strcmp(other, prop->value) != 0))
			return false;
	}
	return true;
}

bool props_equal(const struct props *a, const struct props *b, const char *except)
{
	return is_subset(a, b, except) && is_subset(b, a, except);
}

void props_clear(struct props *props)
{
	free(props->items);
	*props = (struct props){ 0 };
}
