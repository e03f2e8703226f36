#include "clients/applet/window/theme.h"

#include <gtk/gtk.h>

#include "clients/applet/names.h"

/* Plain GTK does not ask the settings portal for the colour scheme. */
#define PORTAL_NAME "org.freedesktop.portal.Desktop"
#define PORTAL_PATH "/org/freedesktop/portal/desktop"
#define PORTAL_INTERFACE "org.freedesktop.portal.Settings"
#define APPEARANCE "org.freedesktop.appearance"
#define SCHEME "color-scheme"
#define SCHEME_DARK 1

/* The portal wraps the number in one variant or two. */
static void apply_scheme(GVariant *value)
{
	if (g_variant_is_of_type(value, G_VARIANT_TYPE_VARIANT)) {
		g_autoptr(GVariant) inner = g_variant_get_variant(value);

		apply_scheme(inner);
	} else if (g_variant_is_of_type(value, G_VARIANT_TYPE_UINT32)) {
		const char *setting = "gtk-application-prefer-dark-theme";

		if (g_variant_get_uint32(value) == SCHEME_DARK)
			g_object_set(gtk_settings_get_default(), setting, TRUE, NULL);
		else
			gtk_settings_reset_property(gtk_settings_get_default(), setting);
	}
}

static void on_read(GObject *source, GAsyncResult *result, void *data G_GNUC_UNUSED)
{
	g_autoptr(GVariant) reply =
		g_dbus_connection_call_finish(G_DBUS_CONNECTION(source), result, NULL);
	g_autoptr(GVariant) value = reply ? g_variant_get_child_value(reply, 0) : NULL;

	if (value)
		apply_scheme(value);
}

static void on_setting(GDBusConnection *bus G_GNUC_UNUSED, const char *sender G_GNUC_UNUSED,
                       const char *path G_GNUC_UNUSED, const char *interface G_GNUC_UNUSED,
                       const char *signal G_GNUC_UNUSED, GVariant *arguments,
                       void *data G_GNUC_UNUSED)
{
	g_autoptr(GVariant) value = NULL;
	const char *key;

	if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(ssv)")))
		return;
	g_variant_get(arguments, "(&s&sv)", NULL, &key, &value);
	if (g_str_equal(key, SCHEME))
		apply_scheme(value);
}

void theme_start(GDBusConnection *session)
{
	g_autoptr(GtkCssProvider) style = gtk_css_provider_new();

	gtk_css_provider_load_from_resource(style, APPLET_RESOURCES "/style.css");
	gtk_style_context_add_provider_for_display(gdk_display_get_default(),
	                                           GTK_STYLE_PROVIDER(style),
	                                           GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
	if (!session)
		return;
	g_dbus_connection_signal_subscribe(session, PORTAL_NAME, PORTAL_INTERFACE, "SettingChanged",
	                                   PORTAL_PATH, APPEARANCE, G_DBUS_SIGNAL_FLAGS_NONE,
	                                   on_setting, NULL, NULL);
	g_dbus_connection_call(session, PORTAL_NAME, PORTAL_PATH, PORTAL_INTERFACE, "Read",
	                       g_variant_new("(ss)", APPEARANCE, SCHEME), G_VARIANT_TYPE("(v)"),
	                       G_DBUS_CALL_FLAGS_NONE, -1, NULL, on_read, NULL);
}
