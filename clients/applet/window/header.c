/* The title bar. */
#include "clients/applet/window/panels.h"

struct header {
	Remote *remote;
	GtkWidget *undo, *redo;
};

static void name_step(GtkWidget *button, const char *verb, const char *title)
{
	g_autofree char *text = g_strjoin(" ", verb, title, NULL);

	gtk_widget_set_tooltip_text(button, text);
}

static void refresh(struct header *header)
{
	name_step(header->undo, "Undo", remote_next_title(header->remote, CHANGE_UNDO));
	name_step(header->redo, "Redo", remote_next_title(header->remote, CHANGE_REDO));
}

static GtkWidget *make_autostart_switch(void)
{
	GtkWidget *toggle = g_object_new(GTK_TYPE_SWITCH, "action-name", "app.autostart", "hexpand",
	                                 TRUE, "halign", GTK_ALIGN_END, NULL);
	GtkWidget *label = gtk_label_new_with_mnemonic("Start at _Login");
	GtkWidget *row = row_new(18, label, toggle, NULL);

	gtk_label_set_mnemonic_widget(GTK_LABEL(label), toggle);
	gtk_widget_add_css_class(row, "menu-row");
	return row;
}

static GtkWidget *make_menu_button(void)
{
	g_autoptr(GMenu) menu = g_menu_new();
	g_autoptr(GMenuItem) autostart = g_menu_item_new(NULL, NULL);

	g_menu_append(menu, "Back to the _Defaults", "app.defaults");
	g_menu_item_set_attribute(autostart, "custom", "s", "autostart");
	g_menu_append_item(menu, autostart);
	g_menu_append(menu, "_Quit", "app.quit");

	GtkWidget *button =
		g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "icon-name",
	                     "open-menu-symbolic", "primary", TRUE, "has-frame", FALSE, NULL);

	gtk_popover_menu_add_child(
		GTK_POPOVER_MENU(gtk_menu_button_get_popover(GTK_MENU_BUTTON(button))),
		make_autostart_switch(), "autostart");
	widget_set_hint(button, "Menu");
	return button;
}

GtkWidget *header_new(Remote *remote, GtkWidget *switcher)
{
	struct header *header = g_new(struct header, 1);
	GtkWidget *root = g_object_new(GTK_TYPE_HEADER_BAR, "title-widget", switcher, NULL);

	*header = (struct header){ remote, icon_button_new("edit-undo-symbolic", "Undo"),
		                   icon_button_new("edit-redo-symbolic", "Redo") };
	gtk_actionable_set_action_name(GTK_ACTIONABLE(header->undo), "app.undo");
	gtk_actionable_set_action_name(GTK_ACTIONABLE(header->redo), "app.redo");
	gtk_header_bar_pack_start(GTK_HEADER_BAR(root),
	                          row_new(0, header->undo, header->redo, NULL));
	gtk_header_bar_pack_end(GTK_HEADER_BAR(root), make_menu_button());
	panel_attach(root, header, g_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
