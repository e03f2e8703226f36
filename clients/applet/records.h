/* Reads the Manager's lists, each an a(sa{sv}). A missing field reads as empty. */
#pragma once

#include <glib.h>
#include <stdbool.h>

struct record {
	const char *name; /* lives as long as the list, as do the texts below */
	GVariant *fields;
};

/* An array of struct record. The list may be NULL. */
GArray *records_unpack(GVariant *list);

static inline const struct record *records_at(const GArray *records, size_t index)
{
	return &g_array_index(records, struct record, index);
}

/* Ignores letter case, as the daemon does. NULL if there is none. */
const struct record *records_find(const GArray *records, const char *name);

const char *record_text(const struct record *record, const char *field);

/* Whether a field of type "as" holds the word. */
bool record_lists(const struct record *record, const char *field, const char *word);

/* The words of such a field as a new set, for when there are many to look up. */
GHashTable *record_set(const struct record *record, const char *field);

/* Looks into a field of type "a{ss}". NULL if the key is not there. */
const char *record_key(const struct record *record, const char *field, const char *key);

/* Keeps `value` in `kept`, and tells whether that changed it. Either may be NULL. */
bool variant_update(GVariant **kept, GVariant *value);
