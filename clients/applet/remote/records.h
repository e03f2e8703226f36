/* Reads the Manager's lists, each an a(sa{sv}). A missing field reads as empty. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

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
bool record_flag(const struct record *record, const char *field);

/* A field of type "as". The caller frees the array, but not the words. */
const char **record_words(const struct record *record, const char *field);

/* A field that is a list of records itself. */
GArray *record_list(const struct record *record, const char *field);

/* Looks into a field of type "a{ss}". NULL if the key is not there. */
const char *record_key(const struct record *record, const char *field, const char *key);

/* Holds on to `fresh` in `kept`, and tells whether that is another array than before. */
bool records_update(GArray **kept, GArray *fresh);

/* Keeps `value` in `kept`, and tells whether that changed it. Either may be NULL. */
bool variant_update(GVariant **kept, GVariant *value);
