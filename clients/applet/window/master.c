/* Power, the sleep timer and brightness, for the whole board. */
#include <math.h>

#include "clients/applet/sleep-timer.h"
#include "clients/applet/window/panels.h"

struct master {
	Remote *remote;
	GAction *sleep_timer;
	GtkWidget *power, *sleep_label, *brightness, *figure;
	bool refreshing;
};

static void on_power(struct master *master)
{
	if (!master->refreshing)
		remote_set_power(master->remote, gtk_switch_get_active(GTK_SWITCH(master->power)),
		                 NULL);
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
	master->refreshing = true;
	gtk_switch_set_active(GTK_SWITCH(master->power), remote_power(master->remote));
	gtk_range_set_value(GTK_RANGE(master->brightness), remote_brightness(master->remote));
	master->refreshing = false;
}

static void show_sleep_timer(struct master *master)
{
	gtk_label_set_text_with_mnemonic(GTK_LABEL(master->sleep_label),
	                                 sleep_timer_label(master->sleep_timer) ?: "Sleep _timer");
}

static GtkWidget *make_sleep_button(struct master *master)
{
	g_autoptr(GMenu) menu = g_menu_new();
	GtkWidget *icon = gtk_image_new_from_icon_name("alarm-symbolic");

	for (const struct sleep_choice *choice = sleep_choices; choice->label; choice++) {
		g_autofree char *action = g_strdup_printf("app.sleep(uint32 %u)", choice->seconds);

		g_menu_append(menu, choice->label, action);
	}

	GtkWidget *button =
		g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "has-frame", FALSE, "child",
	                     row_new(6, icon, master->sleep_label, NULL), "hexpand", TRUE, "halign",
	                     GTK_ALIGN_END, NULL);

	gtk_label_set_mnemonic_widget(GTK_LABEL(master->sleep_label), button);
	show_sleep_timer(master);
	return button;
}

GtkWidget *master_new(Remote *remote, GAction *sleep_timer)
{
	struct master *master = g_new(struct master, 1);

	*master = (struct master){
		.remote = remote,
		.power = gtk_switch_new(),
		.sleep_timer = sleep_timer,
		.sleep_label = gtk_label_new(NULL),
		.brightness = slider_new(0, 100, 1),
		.figure = figure_new("0%"),
	};
	gtk_widget_set_valign(master->power, GTK_ALIGN_CENTER);
	g_signal_connect_swapped(master->power, "notify::active", G_CALLBACK(on_power), master);
	g_signal_connect_swapped(master->brightness, "value-changed", G_CALLBACK(on_brightness),
	                         master);

	GtkWidget *power = row_new(10, caption_new("_Power", master->power), master->power,
	                           make_sleep_button(master), NULL);
	GtkWidget *brightness = row_new(10, caption_new("_Brightness", master->brightness),
	                                master->brightness, master->figure, NULL);
	GtkWidget *root = card_new(column_new(0, power, brightness, NULL));

	panel_attach(root, master, g_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	panel_connect(root, sleep_timer, "notify::state", G_CALLBACK(show_sleep_timer));
	return root;
}
