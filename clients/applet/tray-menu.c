#include "clients/applet/tray-menu.h"

#define ROOT_ID 0
#define REVISION 1 /* the menu never changes */

/* An entry's ID is its index. */
static const struct {
	const char *label, *action;
} entries[] = {
	[ROOT_ID] = { NULL, NULL },
	{ "_Open", "open" },
	{ "Switch the _LEDs On or Off", "power" },
	{ "_Quit", "quit" },
};

#define ENTRY_COUNT ((int)G_N_ELEMENTS(entries))

static GVariant *properties_of(int id)
{
	return id == ROOT_ID ? g_variant_new_parsed("{'children-display': <'submenu'>}")
	                     : g_variant_new_parsed("{'label': <%s>}", entries[id].label);
}

static GVariant *layout_of(int id, int depth)
{
	GVariantBuilder children;

	g_variant_builder_init(&children, G_VARIANT_TYPE("av"));
	for (int child = 1; id == ROOT_ID && depth != 0 && child < ENTRY_COUNT; child++)
		g_variant_builder_add(&children, "v", layout_of(child, 0));
	return g_variant_new("(i@a{sv}av)", id, properties_of(id), &children);
}

static gboolean on_get_layout(TrayMenu *menu, GDBusMethodInvocation *call, int parent, int depth)
{
	if (parent >= 0 && parent < ENTRY_COUNT)
		tray_menu_complete_get_layout(menu, call, REVISION, layout_of(parent, depth));
	else
		g_dbus_method_invocation_return_error(call, G_DBUS_ERROR, G_DBUS_ERROR_INVALID_ARGS,
		                                      "The menu has no entry %d", parent);
	return TRUE;
}

static gboolean on_get_group_properties(TrayMenu *menu, GDBusMethodInvocation *call, GVariant *ids)
{
	size_t count;
	const gint32 *wanted = g_variant_get_fixed_array(ids, &count, sizeof(*wanted));
	GVariantBuilder found;

	g_variant_builder_init(&found, G_VARIANT_TYPE("a(ia{sv})"));
	for (size_t i = 0; i < (count ?: ENTRY_COUNT); i++) {
		int id = count ? wanted[i] : (int)i; /* no ID means all */

		if (id >= 0 && id < ENTRY_COUNT)
			g_variant_builder_add(&found, "(i@a{sv})", id, properties_of(id));
	}
	tray_menu_complete_get_group_properties(menu, call, g_variant_builder_end(&found));
	return TRUE;
}

static gboolean on_event(GActionGroup *actions, GDBusMethodInvocation *call, int id,
                         const char *event)
{
	if (id > ROOT_ID && id < ENTRY_COUNT && g_str_equal(event, "clicked"))
		g_action_group_activate_action(actions, entries[id].action, NULL);
	g_dbus_method_invocation_return_value(call, NULL);
	return TRUE;
}

static gboolean on_about_to_show(TrayMenu *menu, GDBusMethodInvocation *call)
{
	tray_menu_complete_about_to_show(menu, call, FALSE);
	return TRUE;
}

TrayMenu *tray_menu_new(GActionGroup *actions)
{
	TrayMenu *menu = tray_menu_skeleton_new();

	tray_menu_set_version(menu, 2); /* from 3 on, a panel may send events in groups */
	tray_menu_set_status(menu, "normal");
	g_signal_connect(menu, "handle-get-layout", G_CALLBACK(on_get_layout), NULL);
	g_signal_connect(menu, "handle-get-group-properties", G_CALLBACK(on_get_group_properties),
	                 NULL);
	g_signal_connect_swapped(menu, "handle-event", G_CALLBACK(on_event), actions);
	g_signal_connect(menu, "handle-about-to-show", G_CALLBACK(on_about_to_show), NULL);
	return menu;
}
