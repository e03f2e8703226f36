#include "clients/applet/tray/tray-menu.h"

#include "clients/applet/tray-interfaces.h"

#define ROOT_ID 0

struct tray_menu {
	TrayMenu *skeleton;
	GActionGroup *actions;
	GPtrArray *entries;
	unsigned revision;
};

void entry_free(void *entry)
{
	g_free(((struct entry *)entry)->key);
	g_free(((struct entry *)entry)->label);
	g_free(entry);
}

/* A key always has the same ID, so a click in a menu that is out of date hits nothing else. */
static int id_of(const char *key)
{
	return key ? (int)g_quark_from_string(key) : ROOT_ID;
}

static const struct entry *find(const struct tray_menu *menu, int id)
{
	static const struct entry root = { .label = (char *)"",
		                           .is_submenu = true,
		                           .enabled = true };

	for (unsigned i = 0; i < menu->entries->len; i++)
		if (id_of(((struct entry *)menu->entries->pdata[i])->key) == id)
			return menu->entries->pdata[i];
	return id == ROOT_ID ? &root : NULL;
}

static GVariant *properties_of(const struct entry *entry)
{
	GVariantDict properties;

	g_variant_dict_init(&properties, NULL);
	g_variant_dict_insert(&properties, "enabled", "b", entry->enabled);
	if (entry->label)
		g_variant_dict_insert(&properties, "label", "s", entry->label);
	else
		g_variant_dict_insert(&properties, "type", "s", "separator");
	if (entry->is_submenu)
		g_variant_dict_insert(&properties, "children-display", "s", "submenu");
	if (entry->toggle) {
		g_variant_dict_insert(&properties, "toggle-type", "s", entry->toggle);
		g_variant_dict_insert(&properties, "toggle-state", "i", entry->on);
	}
	return g_variant_dict_end(&properties);
}

static void add_properties(GVariantBuilder *list, const struct entry *entry)
{
	g_variant_builder_add(list, "(i@a{sv})", id_of(entry->key), properties_of(entry));
}

/* A negative depth has no end. */
static GVariant *layout_of(const struct tray_menu *menu, const struct entry *entry, int depth)
{
	GVariantBuilder children;

	g_variant_builder_init(&children, G_VARIANT_TYPE("av"));
	for (unsigned i = 0; entry->is_submenu && depth != 0 && i < menu->entries->len; i++) {
		const struct entry *child = menu->entries->pdata[i];

		if (g_strcmp0(child->parent, entry->key) == 0)
			g_variant_builder_add(&children, "v",
			                      layout_of(menu, child, MAX(depth, 0) - 1));
	}
	return g_variant_new("(i@a{sv}av)", id_of(entry->key), properties_of(entry), &children);
}

static gboolean on_get_layout(struct tray_menu *menu, GDBusMethodInvocation *call, int parent,
                              int depth)
{
	const struct entry *entry = find(menu, parent);

	if (entry)
		tray_menu_complete_get_layout(menu->skeleton, call, menu->revision,
		                              layout_of(menu, entry, depth));
	else
		g_dbus_method_invocation_return_error(call, G_DBUS_ERROR, G_DBUS_ERROR_INVALID_ARGS,
		                                      "The menu has no entry %d", parent);
	return TRUE;
}

static gboolean on_get_group_properties(struct tray_menu *menu, GDBusMethodInvocation *call,
                                        GVariant *ids)
{
	size_t count;
	const gint32 *wanted = g_variant_get_fixed_array(ids, &count, sizeof(*wanted));
	GVariantBuilder found;

	g_variant_builder_init(&found, G_VARIANT_TYPE("a(ia{sv})"));
	for (size_t i = 0; i < (count ?: menu->entries->len); i++) { /* no ID means all */
		const struct entry *entry = count ? find(menu, wanted[i]) : menu->entries->pdata[i];

		if (entry)
			add_properties(&found, entry);
	}
	tray_menu_complete_get_group_properties(menu->skeleton, call,
	                                        g_variant_builder_end(&found));
	return TRUE;
}

static gboolean on_event(struct tray_menu *menu, GDBusMethodInvocation *call, int id,
                         const char *event)
{
	const struct entry *entry = find(menu, id);
	g_autoptr(GVariant) parameter = NULL;
	g_autofree char *action = NULL;

	if (entry && entry->label && !entry->is_submenu && g_str_equal(event, "clicked") &&
	    g_action_parse_detailed_name(entry->key, &action, &parameter, NULL))
		g_action_group_activate_action(menu->actions, action, parameter);
	g_dbus_method_invocation_return_value(call, NULL);
	return TRUE;
}

static gboolean on_about_to_show(TrayMenu *skeleton, GDBusMethodInvocation *call)
{
	tray_menu_complete_about_to_show(skeleton, call, FALSE);
	return TRUE;
}

static bool look_alike(const struct entry *a, const struct entry *b)
{
	return g_strcmp0(a->label, b->label) == 0 && a->enabled == b->enabled && a->on == b->on;
}

/* Some panels keep an entry's properties across a new layout, so those are announced apart. */
void tray_menu_show(struct tray_menu *menu, GPtrArray *entries)
{
	g_auto(GVariantBuilder) updated = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ia{sv})"));
	bool moved = entries->len != menu->entries->len, changed = false;

	for (unsigned i = 0; i < entries->len; i++) {
		const struct entry *entry = entries->pdata[i];
		const struct entry *old = find(menu, id_of(entry->key));

		moved = moved || old != menu->entries->pdata[i];
		if (old && !look_alike(old, entry)) {
			changed = true;
			add_properties(&updated, entry);
		}
	}
	g_ptr_array_unref(menu->entries);
	menu->entries = entries;
	if (changed)
		tray_menu_emit_items_properties_updated(menu->skeleton,
		                                        g_variant_builder_end(&updated),
		                                        g_variant_new("a(ias)", NULL));
	if (moved)
		tray_menu_emit_layout_updated(menu->skeleton, ++menu->revision, ROOT_ID);
}

struct tray_menu *tray_menu_new(GDBusConnection *session, GActionGroup *actions)
{
	struct tray_menu *menu = g_new(struct tray_menu, 1);
	TrayMenu *skeleton = tray_menu_skeleton_new();
	g_autoptr(GError) error = NULL;

	*menu = (struct tray_menu){ skeleton, actions, g_ptr_array_new(), 0 };
	tray_menu_set_version(skeleton, 2); /* from 3 on, a panel may send events in groups */
	tray_menu_set_status(skeleton, "normal");
	g_signal_connect_swapped(skeleton, "handle-get-layout", G_CALLBACK(on_get_layout), menu);
	g_signal_connect_swapped(skeleton, "handle-get-group-properties",
	                         G_CALLBACK(on_get_group_properties), menu);
	g_signal_connect_swapped(skeleton, "handle-event", G_CALLBACK(on_event), menu);
	g_signal_connect(skeleton, "handle-about-to-show", G_CALLBACK(on_about_to_show), NULL);
	if (!g_dbus_interface_skeleton_export(G_DBUS_INTERFACE_SKELETON(skeleton), session,
	                                      TRAY_MENU_PATH, &error))
		g_warning("Cannot serve the tray's menu: %s", error->message);
	return menu;
}

void tray_menu_free(struct tray_menu *menu)
{
	g_dbus_interface_skeleton_unexport(G_DBUS_INTERFACE_SKELETON(menu->skeleton));
	g_object_unref(menu->skeleton);
	g_ptr_array_unref(menu->entries);
	g_free(menu);
}
