/* Names the chosen LEDs, and chooses all, a zone or a chip. */
#include "clients/applet/window/panels.h"

struct zone_picker {
	Selection *selection;
	GtkDropDown *drop_down;
	GtkStringList *labels; /* "all", the groups, and last any other choice of LEDs */
	GArray *groups;
	bool showing;
};

static void show(struct zone_picker *picker)
{
	Selection *selection = picker->selection;
	const struct record *group = selection_group(selection);
	unsigned listed = g_list_model_get_n_items(G_LIST_MODEL(picker->labels));

	picker->showing = true;
	if (records_update(&picker->groups, selection_groups(selection))) {
		gtk_string_list_splice(picker->labels, 1, listed - 1, NULL);
		for (size_t i = 0; i < picker->groups->len; i++)
			gtk_string_list_append(picker->labels,
			                       record_text(records_at(picker->groups, i), "label"));
	} else if (listed > picker->groups->len + 1) {
		gtk_string_list_remove(picker->labels, listed - 1);
	}
	if (group) {
		gtk_drop_down_set_selected(picker->drop_down,
		                           (unsigned)(group - records_at(picker->groups, 0)) + 1);
	} else if (selection_is_all(selection)) {
		gtk_drop_down_set_selected(picker->drop_down, 0);
	} else {
		gtk_string_list_append(picker->labels, selection_label(selection));
		gtk_drop_down_set_selected(picker->drop_down, picker->groups->len + 1);
	}
	picker->showing = false;
}

static void on_selected(struct zone_picker *picker)
{
	unsigned index = gtk_drop_down_get_selected(picker->drop_down);

	if (!picker->showing && picker->groups && index <= picker->groups->len)
		selection_choose_group(picker->selection,
		                       index > 0 ? records_at(picker->groups, index - 1) : NULL);
}

static void zone_picker_free(void *data)
{
	struct zone_picker *picker = data;

	g_clear_pointer(&picker->groups, g_array_unref);
	g_free(picker);
}

GtkWidget *zone_picker_new(Selection *selection)
{
	struct zone_picker *picker = g_new(struct zone_picker, 1);
	GtkStringList *labels = gtk_string_list_new((const char *[]){ "All LEDs", NULL });
	GtkWidget *drop_down = gtk_drop_down_new(G_LIST_MODEL(labels), NULL);
	GtkWidget *hint = label_new("Click or drag over LEDs to choose them", "detail");
	GtkWidget *root = row_new(12, caption_new("_Zone", drop_down), drop_down, hint, NULL);

	*picker = (struct zone_picker){ selection, GTK_DROP_DOWN(drop_down), labels, NULL, false };
	gtk_widget_set_size_request(drop_down, 170, -1);
	g_object_set(hint, "hexpand", TRUE, "xalign", 1.0, NULL);
	panel_attach(root, picker, zone_picker_free);
	panel_connect(root, drop_down, "notify::selected", G_CALLBACK(on_selected));
	panel_connect(root, selection, "changed", G_CALLBACK(show));
	return root;
}
