#include "clients/applet/tray/tray.h"

#include <gdk-pixbuf/gdk-pixbuf.h>

#include "clients/applet/names.h"
#include "clients/applet/tray-interfaces.h"
#include "clients/applet/tray/entries.h"
#include "clients/applet/tray/tray-menu.h"
#include "lib/util/text.h"

#define WATCHER "org.kde.StatusNotifierWatcher"
#define WATCHER_PATH "/StatusNotifierWatcher"
#define ITEM_PATH "/StatusNotifierItem"

#define ICON_SIZE 48
#define WHEEL_STEP 5 /* percent */
#define FINE_NOTCH 120
#define COARSE_MOST 3 /* from a panel that counts whole notches or lines */

struct tray {
	GDBusConnection *bus;
	Remote *remote;
	GActionGroup *actions;
	TrayItem *item;
	struct tray_menu *menu;
	unsigned name_watch, subscription;
	GCancellable *cancellable; /* of all that was asked of the present watcher */
	bool registered, hosted;
	bool fine_wheel;
	int scrolled; /* the part of a notch that is left over */
	char *tooltip;
	tray_callback callback;
	void *data;
};

static void set_hosted(struct tray *tray, bool hosted)
{
	if (tray->hosted == hosted)
		return;
	tray->hosted = hosted;
	tray->callback(tray->data, hosted);
}

static void on_host_known(GObject *bus, GAsyncResult *result, void *tray)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GVariant) reply =
		g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, &error);
	g_autoptr(GVariant) value = NULL;

	if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
		return;
	if (reply)
		g_variant_get(reply, "(v)", &value);
	set_hosted(tray, value && g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN) &&
	                         g_variant_get_boolean(value));
}

/* A watcher only keeps the list. It takes a host to show the icon. */
static void ask_for_host(struct tray *tray)
{
	g_dbus_connection_call(tray->bus, WATCHER, WATCHER_PATH, "org.freedesktop.DBus.Properties",
	                       "Get",
	                       g_variant_new("(ss)", WATCHER, "IsStatusNotifierHostRegistered"),
	                       G_VARIANT_TYPE("(v)"), G_DBUS_CALL_FLAGS_NO_AUTO_START, -1,
	                       tray->cancellable, on_host_known, tray);
}

static void on_watcher_signal(GDBusConnection *bus G_GNUC_UNUSED, const char *sender G_GNUC_UNUSED,
                              const char *path G_GNUC_UNUSED, const char *interface G_GNUC_UNUSED,
                              const char *signal, GVariant *arguments G_GNUC_UNUSED, void *data)
{
	struct tray *tray = data;

	if (tray->registered && g_str_has_prefix(signal, "StatusNotifierHost"))
		ask_for_host(tray);
}

static void on_registered(GObject *bus, GAsyncResult *result, void *data)
{
	g_autoptr(GVariant) reply =
		g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, NULL);
	struct tray *tray = data;

	if (!reply)
		return;
	tray->registered = true;
	ask_for_host(tray);
}

static void on_watcher(GDBusConnection *bus, const char *name G_GNUC_UNUSED, const char *owner,
                       void *data)
{
	struct tray *tray = data;

	tray->cancellable = g_cancellable_new();
	g_dbus_connection_call(bus, owner, WATCHER_PATH, WATCHER, "RegisterStatusNotifierItem",
	                       g_variant_new("(s)", g_dbus_connection_get_unique_name(bus)), NULL,
	                       G_DBUS_CALL_FLAGS_NONE, -1, tray->cancellable, on_registered, tray);
}

static void forget_watcher(struct tray *tray)
{
	g_cancellable_cancel(tray->cancellable);
	g_clear_object(&tray->cancellable);
	tray->registered = false;
}

static void on_no_watcher(GDBusConnection *bus G_GNUC_UNUSED, const char *name G_GNUC_UNUSED,
                          void *tray)
{
	forget_watcher(tray);
	set_hosted(tray, false);
}

static gboolean on_click(struct tray *tray, GDBusMethodInvocation *call)
{
	bool middle =
		g_str_equal(g_dbus_method_invocation_get_method_name(call), "SecondaryActivate");

	g_action_group_activate_action(tray->actions, middle ? "power" : "open", NULL);
	g_dbus_method_invocation_return_value(call, NULL);
	return TRUE;
}

/*
 * Upwards. Panels made with GTK or Clutter, such as Xfce's and GNOME's, send -1 for a notch up.
 * Those made with Qt send 120, and parts of that for a touchpad.
 */
static int count_notches(struct tray *tray, int delta)
{
	delta = CLAMP(delta, -FINE_NOTCH, FINE_NOTCH);
	tray->fine_wheel |= ABS(delta) > COARSE_MOST;
	tray->scrolled += tray->fine_wheel ? delta : -CLAMP(delta, -1, 1) * FINE_NOTCH;

	int notches = tray->scrolled / FINE_NOTCH;

	tray->scrolled %= FINE_NOTCH;
	return notches;
}

static gboolean on_scroll(struct tray *tray, GDBusMethodInvocation *call, int delta,
                          const char *orientation)
{
	int notches = text_equal(orientation, "vertical") ? count_notches(tray, delta) : 0;
	int percent = (int)remote_brightness(tray->remote) + notches * WHEEL_STEP;

	if (notches != 0 && remote_has_daemon(tray->remote))
		remote_set_brightness(tray->remote, CLAMP(percent, 0, 100));
	g_dbus_method_invocation_return_value(call, NULL);
	return TRUE;
}

/* A panel reads a tooltip as markup, so it holds no text but our own. */
static void update_tooltip(struct tray *tray)
{
	g_autofree char *text = NULL;

	if (!remote_has_daemon(tray->remote))
		text = g_strdup(mirror_trouble(remote_mirror(tray->remote))->headline ?: "");
	else if (!remote_power(tray->remote))
		text = g_strdup("Off");
	else
		text = g_strdup_printf("Brightness %u%%", remote_brightness(tray->remote));
	if (g_strcmp0(text, tray->tooltip) == 0)
		return;
	tray_item_set_tool_tip(tray->item,
	                       g_variant_new("(sa(iiay)ss)", "", NULL, APPLET_TITLE, text));
	tray_item_emit_new_tool_tip(tray->item);
	g_free(tray->tooltip);
	tray->tooltip = g_steal_pointer(&text);
}

/* As ARGB, for a panel that cannot find the icon by its name. */
static GVariant *icon_pixmaps(const char *name)
{
	g_autofree char *path =
		g_strdup_printf(APPLET_RESOURCES "/icons/scalable/apps/%s.svg", name);
	g_autoptr(GdkPixbuf) icon =
		gdk_pixbuf_new_from_resource_at_scale(path, ICON_SIZE, ICON_SIZE, FALSE, NULL);
	guint8 argb[ICON_SIZE][ICON_SIZE][4];

	if (!icon || gdk_pixbuf_get_n_channels(icon) != 4)
		return g_variant_new("a(iiay)", NULL);
	for (int y = 0; y < ICON_SIZE; y++) {
		const guint8 *rgba =
			gdk_pixbuf_read_pixels(icon) + y * gdk_pixbuf_get_rowstride(icon);

		for (int i = 0; i < 4 * ICON_SIZE; i++)
			argb[y][i / 4][(i + 1) % 4] = rgba[i];
	}
	return g_variant_new_parsed(
		"[(%i, %i, %@ay)]", ICON_SIZE, ICON_SIZE,
		g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, argb, sizeof(argb), 1));
}

static void update_icon(struct tray *tray)
{
	bool lit = remote_power(tray->remote) && remote_brightness(tray->remote) > 0;
	const char *name = !remote_has_daemon(tray->remote) ? APPLET_ICON_ABSENT
	                   : lit                            ? APPLET_ID
	                                                    : APPLET_ICON_OFF;

	if (g_strcmp0(name, tray_item_get_icon_name(tray->item)) == 0)
		return;
	g_object_set(tray->item, "icon-name", name, "icon-pixmap", icon_pixmaps(name), NULL);
	tray_item_emit_new_icon(tray->item);
}

static void update(struct tray *tray)
{
	update_icon(tray);
	update_tooltip(tray);
	tray_menu_show(tray->menu, entries_list(tray->remote, tray->actions));
}

struct tray *tray_new(GDBusConnection *session, Remote *remote, GActionGroup *actions,
                      tray_callback callback, void *data)
{
	struct tray *tray = g_new(struct tray, 1);
	g_autoptr(GError) error = NULL;

	*tray = (struct tray){
		.bus = session,
		.remote = remote,
		.actions = actions,
		.item = tray_item_skeleton_new(),
		.menu = tray_menu_new(session, actions),
		.callback = callback,
		.data = data,
	};
	g_object_set(tray->item, "category", "Hardware", "id", "isled-applet", "title",
	             APPLET_TITLE, "status", "Active", "menu", TRAY_MENU_PATH, NULL);
	update(tray);
	g_signal_connect_swapped(tray->item, "handle-activate", G_CALLBACK(on_click), tray);
	g_signal_connect_swapped(tray->item, "handle-secondary-activate", G_CALLBACK(on_click),
	                         tray);
	g_signal_connect_swapped(tray->item, "handle-context-menu", G_CALLBACK(on_click), tray);
	g_signal_connect_swapped(tray->item, "handle-scroll", G_CALLBACK(on_scroll), tray);
	g_signal_connect_swapped(remote, "changed", G_CALLBACK(update), tray);
	g_signal_connect_swapped(actions, "action-state-changed::sleep", G_CALLBACK(update), tray);
	if (!g_dbus_interface_skeleton_export(G_DBUS_INTERFACE_SKELETON(tray->item), session,
	                                      ITEM_PATH, &error))
		g_warning("Cannot serve the tray icon: %s", error->message);

	tray->subscription = g_dbus_connection_signal_subscribe(
		session, WATCHER, WATCHER, NULL, WATCHER_PATH, NULL, G_DBUS_SIGNAL_FLAGS_NONE,
		on_watcher_signal, tray, NULL);
	tray->name_watch =
		g_bus_watch_name_on_connection(session, WATCHER, G_BUS_NAME_WATCHER_FLAGS_NONE,
	                                       on_watcher, on_no_watcher, tray, NULL);
	return tray;
}

void tray_free(struct tray *tray)
{
	g_bus_unwatch_name(tray->name_watch);
	g_dbus_connection_signal_unsubscribe(tray->bus, tray->subscription);
	forget_watcher(tray);
	g_signal_handlers_disconnect_by_data(tray->remote, tray);
	g_signal_handlers_disconnect_by_data(tray->actions, tray);
	g_dbus_interface_skeleton_unexport(G_DBUS_INTERFACE_SKELETON(tray->item));
	g_object_unref(tray->item);
	tray_menu_free(tray->menu);
	g_free(tray->tooltip);
	g_free(tray);
}
