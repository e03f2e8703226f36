#include "clients/applet/remote/chips.h"

#include <string.h>

#include "protocol/dbus/names.h"

static const char *name_of(GVariant *entry)
{
	const char *name;

	g_variant_get_child(entry, 0, "&s", &name);
	return name;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(name_of(*(GVariant *const *)a), name_of(*(GVariant *const *)b));
}

GVariant *chips_from_objects(GVariant *reply)
{
	g_autoptr(GPtrArray) chips = g_ptr_array_new();
	g_autoptr(GVariantIter) objects = NULL;
	GVariant *interfaces;

	g_variant_get(reply, "(a{oa{sa{sv}}})", &objects);
	while (g_variant_iter_loop(objects, "{o@a{sa{sv}}}", NULL, &interfaces)) {
		g_autoptr(GVariant) fields =
			g_variant_lookup_value(interfaces, ISLED_CONTROLLER_INTERFACE, NULL);
		const char *name;

		if (fields && g_variant_lookup(fields, "Name", "&s", &name))
			g_ptr_array_add(chips, g_variant_new("(s@a{sv})", name, fields));
	}
	g_ptr_array_sort(chips, compare_names);
	return g_variant_ref_sink(g_variant_new_array(G_VARIANT_TYPE("(sa{sv})"),
	                                              (GVariant **)chips->pdata, chips->len));
}

bool chip_is_offline(const struct record *chip)
{
	return g_str_equal(record_text(chip, "State"), "offline");
}

bool chip_is_switched_off(const struct record *chip)
{
	return !record_flag(chip, "Power");
}
