/* Which LEDs the effect, colour and speed are for. */
#include "clients/applet/panels.h"
#include "clients/applet/records.h"

struct zone_picker {
	Remote *remote;
	GtkDropDown *drop_down;
	GVariant *targets; /* records with "leds", in the order of the drop-down after "all" */
	GArray *records;
	GHashTable *leds; /* of the chosen target; NULL for "all" */
	char *wanted;     /* the user's choice, which outlasts a daemon that lacks it */
	bool filling;
};

static const struct record *chosen(const struct zone_picker *picker)
{
	unsigned index = gtk_drop_down_get_selected(picker->drop_down);

	return index >= 1 && index <= picker->records->len ? records_at(picker->records, index - 1)
	                                                   : NULL;
}

const char *zone_picker_target(GtkWidget *picker)
{
	const struct record *target = chosen(panel_state(picker));

	return target ? target->name : "all";
}

bool zone_picker_holds(GtkWidget *picker, const char *led)
{
	const struct zone_picker *state = panel_state(picker);

	return !state->leds || g_hash_table_contains(state->leds, led);
}

static void collect_leds(struct zone_picker *picker)
{
	const struct record *target = chosen(picker);

	g_clear_pointer(&picker->leds, g_hash_table_unref);
	picker->leds = target ? record_set(target, "leds") : NULL;
}

static GVariant *list_targets(Remote *remote)
{
	g_autoptr(GArray) zones = records_unpack(isled_manager_get_zones(remote_manager(remote)));
	g_autoptr(GPtrArray) chips = remote_controllers(remote);
	GVariantBuilder targets;

	g_variant_builder_init(&targets, G_VARIANT_TYPE("a(sa{sv})"));
	for (size_t i = 0; i < zones->len; i++)
		g_variant_builder_add(&targets, "(s@a{sv})", records_at(zones, i)->name,
		                      records_at(zones, i)->fields);
	for (size_t i = 0; chips->len > 1 && i < chips->len; i++) {
		const char *const *leds = isled_controller_get_leds(chips->pdata[i]);

		if (leds && *leds)
			g_variant_builder_add_parsed(
				&targets, "(%s, {'leds': <%^as>, 'note': <' (chip)'>})",
				isled_controller_get_name(chips->pdata[i]), leds);
	}
	return g_variant_builder_end(&targets);
}

static void refresh(struct zone_picker *picker)
{
	if (!remote_manager(picker->remote) ||
	    !variant_update(&picker->targets, list_targets(picker->remote)))
		return;

	g_autoptr(GtkStringList) labels = gtk_string_list_new((const char *[]){ "All LEDs", NULL });
	unsigned selected = 0;

	g_clear_pointer(&picker->leds, g_hash_table_unref);
	g_array_unref(picker->records);
	picker->records = records_unpack(picker->targets);
	for (unsigned i = 0; i < picker->records->len; i++) {
		const struct record *target = records_at(picker->records, i);

		gtk_string_list_take(labels,
		                     g_strconcat(target->name, record_text(target, "note"), NULL));
		if (g_strcmp0(target->name, picker->wanted) == 0)
			selected = i + 1;
	}
	picker->filling = true;
	gtk_drop_down_set_model(picker->drop_down, G_LIST_MODEL(labels));
	gtk_drop_down_set_selected(picker->drop_down, selected);
	picker->filling = false;
	collect_leds(picker);
}

static void on_selected(struct zone_picker *picker)
{
	collect_leds(picker);
	if (picker->filling)
		return;
	g_free(picker->wanted);
	picker->wanted = g_strdup(zone_picker_target(GTK_WIDGET(picker->drop_down)));
}

static void zone_picker_free(void *data)
{
	struct zone_picker *picker = data;

	g_array_unref(picker->records);
	g_clear_pointer(&picker->leds, g_hash_table_unref);
	g_clear_pointer(&picker->targets, g_variant_unref);
	g_free(picker->wanted);
	g_free(picker);
}

GtkWidget *zone_picker_new(Remote *remote)
{
	struct zone_picker *picker = g_new0(struct zone_picker, 1);
	GtkWidget *root = gtk_drop_down_new(NULL, NULL);

	picker->remote = remote;
	picker->drop_down = GTK_DROP_DOWN(root);
	picker->records = records_unpack(NULL);
	gtk_widget_set_hexpand(root, TRUE);
	g_signal_connect_swapped(root, "notify::selected", G_CALLBACK(on_selected), picker);
	panel_attach(root, picker, zone_picker_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
