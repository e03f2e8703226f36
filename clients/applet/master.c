/* Power and brightness for the whole board. */
#include <math.h>

#include "clients/applet/panels.h"

struct master {
	Remote *remote;
	GtkWidget *power, *brightness, *figure;
	bool refreshing;
};

static void on_power(struct master *master)
{
	if (!master->refreshing)
		remote_set_power(master->remote, gtk_switch_get_active(GTK_SWITCH(master->power)));
}

static void on_brightness(struct master *master)
{
	unsigned percent = (unsigned)lround(gtk_range_get_value(GTK_RANGE(master->brightness)));
	g_autofree char *figure = g_strdup_printf("%u%%", percent);

	gtk_label_set_text(GTK_LABEL(master->figure), figure);
	if (!master->refreshing)
		remote_set_brightness(master->remote, percent);
}

static void refresh(struct master *master)
{
	IsledManager *manager = remote_manager(master->remote);

	if (!manager)
		return;
	master->refreshing = true;
	gtk_switch_set_active(GTK_SWITCH(master->power), isled_manager_get_power(manager));
	gtk_range_set_value(GTK_RANGE(master->brightness), isled_manager_get_brightness(manager));
	master->refreshing = false;
}

GtkWidget *master_new(Remote *remote)
{
	struct master *master = g_new(struct master, 1);

	*master = (struct master){
		.remote = remote,
		.power = gtk_switch_new(),
		.brightness = slider_new(0, 100, 1),
		.figure = figure_new("0%"),
	};
	gtk_widget_set_valign(master->power, GTK_ALIGN_CENTER);
	gtk_widget_set_margin_end(master->power, 18);
	g_signal_connect_swapped(master->power, "notify::active", G_CALLBACK(on_power), master);
	g_signal_connect_swapped(master->brightness, "value-changed", G_CALLBACK(on_brightness),
	                         master);

	GtkWidget *power = row_new(10, caption_new("_Power", master->power), master->power, NULL);
	GtkWidget *brightness = row_new(10, caption_new("_Brightness", master->brightness),
	                                master->brightness, master->figure, NULL);
	GtkWidget *root = row_new(6, power, brightness, NULL);

	panel_attach(root, master, g_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
