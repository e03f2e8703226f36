#include "clients/applet/window/window.h"

#include "build-config.h"
#include "clients/applet/names.h"
#include "clients/applet/window/panels.h"

#define GAP 12
#define BEST_HEIGHT 720
#define PANEL_HEIGHT 48 /* room for the desktop's own */

struct window {
	Remote *remote;
	GtkWidget *pages, *switcher, *headline, *advice, *banner, *refusal;
};

static GtkWidget *make_trouble_page(struct window *window)
{
	GtkWidget *icon =
		g_object_new(GTK_TYPE_IMAGE, "icon-name", APPLET_ICON_OFF, "pixel-size", 112, NULL);

	window->headline = paragraph_new("", "headline");
	window->advice = paragraph_new("", NULL);
	g_object_set(window->headline, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, NULL);
	g_object_set(window->advice, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER,
	             "max-width-chars", 52, NULL);

	GtkWidget *page = column_new(GAP, icon, window->headline, window->advice, NULL);

	gtk_widget_add_css_class(page, "page");
	gtk_widget_set_halign(page, GTK_ALIGN_CENTER);
	gtk_widget_set_valign(page, GTK_ALIGN_CENTER);
	return page;
}

static void dismiss(struct window *window)
{
	gtk_widget_set_visible(window->banner, FALSE);
}

static void make_banner(struct window *window)
{
	GtkWidget *close = icon_button_new("window-close-symbolic", "Dismiss");

	window->refusal = paragraph_new("", NULL);
	window->banner = g_object_new(GTK_TYPE_BOX, "accessible-role", GTK_ACCESSIBLE_ROLE_ALERT,
	                              "spacing", GAP, "visible", FALSE, NULL);
	g_object_set(window->refusal, "max-width-chars", 60, "hexpand", TRUE, NULL);
	gtk_box_append(GTK_BOX(window->banner), window->refusal);
	gtk_box_append(GTK_BOX(window->banner), close);
	gtk_widget_add_css_class(window->banner, "banner");
	g_signal_connect_swapped(close, "clicked", G_CALLBACK(dismiss), window);
}

void window_show_refusal(GtkWindow *root, const char *refusal)
{
	struct window *window = panel_state(GTK_WIDGET(root));

	if (refusal) {
		g_autofree char *text = g_strconcat("Nothing changed — ", refusal, NULL);

		gtk_label_set_text(GTK_LABEL(window->refusal), text);
	}
	gtk_widget_set_visible(window->banner, refusal != NULL);
}

static void explain(struct window *window, const char *headline, const char *advice)
{
	dismiss(window);
	gtk_label_set_text(GTK_LABEL(window->headline), headline);
	gtk_label_set_text(GTK_LABEL(window->advice), advice);
	gtk_stack_set_visible_child_name(GTK_STACK(window->pages), "trouble");
}

static void refresh(struct window *window)
{
	const struct trouble *trouble = mirror_trouble(remote_mirror(window->remote));
	bool present = remote_has_daemon(window->remote);
	bool has_leds = present && remote_list(window->remote, "Leds")->len > 0;

	gtk_widget_set_sensitive(window->switcher, has_leds);
	if (has_leds)
		gtk_stack_set_visible_child_name(GTK_STACK(window->pages), "board");
	else if (present)
		explain(window, "No LEDs are set up yet",
		        "Find the chips with “isledctl scan”,\ndescribe them in " ISLED_CONFIG_FILE
		        ",\nand run “sudo isledctl reload”.");
	else if (trouble->headline)
		explain(window, trouble->headline, trouble->advice);
}

static void update_watched(GtkWidget *root)
{
	struct window *window = panel_state(root);
	GdkToplevelState unseen = GDK_TOPLEVEL_STATE_MINIMIZED;
	GdkSurface *surface = gtk_native_get_surface(GTK_NATIVE(root));

#if GTK_CHECK_VERSION(4, 12, 0)
	unseen |= GDK_TOPLEVEL_STATE_SUSPENDED;
#endif
	mirror_set_watched(remote_mirror(window->remote),
	                   gtk_widget_get_mapped(root) &&
	                           !(gdk_toplevel_get_state(GDK_TOPLEVEL(surface)) & unseen));
}

static void on_realize(GtkWidget *root)
{
	g_signal_connect_object(gtk_native_get_surface(GTK_NATIVE(root)), "notify::state",
	                        G_CALLBACK(update_watched), root, G_CONNECT_SWAPPED);
}

/* The bar lies over the page, so that no control moves from under the pointer when it comes. */
static GtkWidget *make_content(struct window *window)
{
	GtkWidget *overlay = g_object_new(GTK_TYPE_OVERLAY, "child", window->pages, NULL);

	g_object_set(window->banner, "valign", GTK_ALIGN_START, "halign", GTK_ALIGN_START, NULL);
	gtk_overlay_add_overlay(GTK_OVERLAY(overlay), window->banner);
	return overlay;
}

static int default_height(void)
{
	g_autoptr(GdkMonitor) monitor =
		g_list_model_get_item(gdk_display_get_monitors(gdk_display_get_default()), 0);
	GdkRectangle screen = { .height = G_MAXINT };

	if (monitor)
		gdk_monitor_get_geometry(monitor, &screen);
	return CLAMP(screen.height - PANEL_HEIGHT, 1, BEST_HEIGHT);
}

GtkWindow *window_new(GtkApplication *application, Remote *remote, GAction *sleep_timer)
{
	struct window *window = g_new(struct window, 1);
	GtkWidget *root =
		g_object_new(GTK_TYPE_APPLICATION_WINDOW, "application", application, "title",
	                     APPLET_TITLE, "icon-name", APPLET_ID, "default-width", 1000,
	                     "default-height", default_height(), NULL);

	*window = (struct window){ .remote = remote,
		                   .pages = gtk_stack_new(),
		                   .switcher = gtk_stack_switcher_new() };
	make_banner(window);
	gtk_stack_add_named(GTK_STACK(window->pages), placeholder_new("Looking for isledd…"),
	                    "waiting");
	gtk_stack_add_named(
		GTK_STACK(window->pages),
		board_page_new(remote, sleep_timer, GTK_STACK_SWITCHER(window->switcher)), "board");
	gtk_stack_add_named(GTK_STACK(window->pages), make_trouble_page(window), "trouble");
	gtk_window_set_titlebar(GTK_WINDOW(root), header_new(remote, window->switcher));
	gtk_window_set_child(GTK_WINDOW(root), make_content(window));

	panel_attach(root, window, g_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	g_signal_connect_object(remote, "answered", G_CALLBACK(window_show_refusal), root,
	                        G_CONNECT_SWAPPED);
	g_signal_connect_after(root, "realize", G_CALLBACK(on_realize), NULL);
	g_signal_connect_after(root, "map", G_CALLBACK(update_watched), NULL);
	g_signal_connect_after(root, "unmap", G_CALLBACK(update_watched), NULL);
	return GTK_WINDOW(root);
}
