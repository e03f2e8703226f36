#include "clients/applet/window.h"

#include "clients/applet/names.h"
#include "clients/applet/panels.h"

#define GAP 12
#define EDITOR_WIDTH 350
#define LISTS_HEIGHT 152

struct window {
	Remote *remote;
	GtkWidget *pages, *headline, *advice, *banner, *refusal;
};

static GtkWidget *make_board_page(Remote *remote)
{
	GtkWidget *zone_picker = zone_picker_new(remote);
	GtkWidget *lists = row_new(GAP, chip_list_new(remote), layer_list_new(remote), NULL);
	GtkWidget *board = column_new(GAP, preview_new(remote, zone_picker), master_new(remote),
	                              lists, meter_new(remote), NULL);
	GtkWidget *editor = editor_new(remote, zone_picker);
	GtkWidget *page = row_new(18, board, editor, NULL);

	gtk_box_set_homogeneous(GTK_BOX(lists), TRUE);
	gtk_widget_set_size_request(lists, -1, LISTS_HEIGHT);
	gtk_widget_set_vexpand(lists, FALSE);
	gtk_widget_set_hexpand(board, TRUE);
	gtk_widget_set_size_request(editor, EDITOR_WIDTH, -1);
	gtk_widget_set_hexpand(editor, FALSE);
	gtk_widget_add_css_class(page, "page");
	return page;
}

static GtkWidget *make_trouble_page(struct window *window)
{
	GtkWidget *icon =
		g_object_new(GTK_TYPE_IMAGE, "icon-name", APPLET_ID, "pixel-size", 112, NULL);

	window->headline = g_object_new(GTK_TYPE_LABEL, NULL);
	window->advice = paragraph_new("", NULL);
	gtk_widget_add_css_class(window->headline, "headline");
	gtk_widget_add_css_class(icon, "unlit");
	g_object_set(window->advice, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER,
	             "max-width-chars", 52, NULL);

	GtkWidget *page = column_new(GAP, icon, window->headline, window->advice, NULL);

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
	gtk_widget_set_hexpand(window->refusal, TRUE);
	gtk_box_append(GTK_BOX(window->banner), window->refusal);
	gtk_box_append(GTK_BOX(window->banner), close);
	gtk_widget_add_css_class(window->banner, "banner");
	g_signal_connect_swapped(close, "clicked", G_CALLBACK(dismiss), window);
}

static void on_answered(GtkWidget *root, const char *refusal)
{
	struct window *window = panel_state(root);

	if (refusal) {
		g_autofree char *text = g_strconcat("Nothing changed: ", refusal, NULL);

		gtk_label_set_text(GTK_LABEL(window->refusal), text);
	}
	gtk_widget_set_visible(window->banner, refusal != NULL);
}

static void refresh(struct window *window)
{
	const struct trouble *trouble = remote_trouble(window->remote);

	if (remote_manager(window->remote)) {
		gtk_stack_set_visible_child_name(GTK_STACK(window->pages), "board");
	} else if (trouble->headline) {
		dismiss(window);
		gtk_label_set_text(GTK_LABEL(window->headline), trouble->headline);
		gtk_label_set_text(GTK_LABEL(window->advice), trouble->advice);
		gtk_stack_set_visible_child_name(GTK_STACK(window->pages), "trouble");
	}
}

static void update_watched(GtkWidget *root)
{
	struct window *window = panel_state(root);
	GdkToplevelState unseen = GDK_TOPLEVEL_STATE_MINIMIZED;
	GdkSurface *surface = gtk_native_get_surface(GTK_NATIVE(root));

#if GTK_CHECK_VERSION(4, 12, 0)
	unseen |= GDK_TOPLEVEL_STATE_SUSPENDED;
#endif
	remote_set_watched(window->remote,
	                   gtk_widget_get_mapped(root) &&
	                           !(gdk_toplevel_get_state(GDK_TOPLEVEL(surface)) & unseen));
}

static void on_realize(GtkWidget *root)
{
	g_signal_connect_object(gtk_native_get_surface(GTK_NATIVE(root)), "notify::state",
	                        G_CALLBACK(update_watched), root, G_CONNECT_SWAPPED);
}

GtkWindow *window_new(GtkApplication *application, Remote *remote)
{
	struct window *window = g_new(struct window, 1);
	GtkWidget *root = g_object_new(GTK_TYPE_APPLICATION_WINDOW, "application", application,
	                               "title", APPLET_TITLE, "icon-name", APPLET_ID,
	                               "default-width", 960, "default-height", 690, NULL);

	*window = (struct window){ .remote = remote, .pages = gtk_stack_new() };
	make_banner(window);
	gtk_stack_add_named(GTK_STACK(window->pages), row_new(0, NULL), "waiting");
	gtk_stack_add_named(GTK_STACK(window->pages), make_board_page(remote), "board");
	gtk_stack_add_named(GTK_STACK(window->pages), make_trouble_page(window), "trouble");
	gtk_window_set_titlebar(GTK_WINDOW(root), gtk_header_bar_new());
	gtk_window_set_child(GTK_WINDOW(root), column_new(0, window->banner, window->pages, NULL));

	panel_attach(root, window, g_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	g_signal_connect_object(remote, "answered", G_CALLBACK(on_answered), root,
	                        G_CONNECT_SWAPPED);
	g_signal_connect_after(root, "realize", G_CALLBACK(on_realize), NULL);
	g_signal_connect_after(root, "map", G_CALLBACK(update_watched), NULL);
	g_signal_connect_after(root, "unmap", G_CALLBACK(update_watched), NULL);
	return GTK_WINDOW(root);
}
