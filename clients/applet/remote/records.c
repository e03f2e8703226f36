#include "clients/applet/remote/records.h"

#include "lib/util/text.h"

static void record_clear(void *record)
{
	g_variant_unref(((struct record *)record)->fields);
}

GArray *records_unpack(GVariant *list)
{
	GArray *records = g_array_new(FALSE, FALSE, sizeof(struct record));
	struct record record;

	g_array_set_clear_func(records, record_clear);
	if (list) /* once it is in one piece, pointers into it stay good */
		(void)g_variant_get_data(list);
	for (size_t i = 0; list && i < g_variant_n_children(list); i++) {
		g_variant_get_child(list, i, "(&s@a{sv})", &record.name, &record.fields);
		g_array_append_val(records, record);
	}
	return records;
}

const struct record *records_find(const GArray *records, const char *name)
{
	for (size_t i = 0; name && i < records->len; i++)
		if (text_equal(records_at(records, i)->name, name))
			return records_at(records, i);
	return NULL;
}

const char *record_text(const struct record *record, const char *field)
{
	const char *text;

	return g_variant_lookup(record->fields, field, "&s", &text) ? text : "";
}

bool record_flag(const struct record *record, const char *field)
{
	gboolean flag;

	return g_variant_lookup(record->fields, field, "b", &flag) && flag;
}

const char **record_words(const struct record *record, const char *field)
{
	const char **words;

	return g_variant_lookup(record->fields, field, "^a&s", &words) ? words
	                                                               : g_new0(const char *, 1);
}

GArray *record_list(const struct record *record, const char *field)
{
	g_autoptr(GVariant) list =
		g_variant_lookup_value(record->fields, field, G_VARIANT_TYPE("a(sa{sv})"));

	return records_unpack(list);
}

bool records_update(GArray **kept, GArray *fresh)
{
	if (*kept == fresh)
		return false;
	g_clear_pointer(kept, g_array_unref);
	*kept = g_array_ref(fresh);
	return true;
}

const char *record_key(const struct record *record, const char *field, const char *key)
{
	g_autoptr(GVariant) keys =
		g_variant_lookup_value(record->fields, field, G_VARIANT_TYPE("a{ss}"));
	const char *value;

	return keys && g_variant_lookup(keys, key, "&s", &value) ? value : NULL;
}

bool variant_update(GVariant **kept, GVariant *value)
{
	g_autoptr(GVariant) fresh = value ? g_variant_ref_sink(value) : NULL;

	if (*kept && fresh ? g_variant_equal(*kept, fresh) : *kept == fresh)
		return false;
	g_clear_pointer(kept, g_variant_unref);
	*kept = g_steal_pointer(&fresh);
	return true;
}
