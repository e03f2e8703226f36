#include "clients/applet/window/tiles.h"

#include "lib/util/text.h"

#define VALUE_KEY "tile-value"

struct tiles {
	text_callback callback;
	void *data;
};

static void on_activated(struct tiles *tiles, GObject *tile)
{
	g_autofree char *value = g_strdup(g_object_get_data(tile, VALUE_KEY));

	tiles->callback(tiles->data, value);
}

/* A caption leads to the marked tile, or else to the first. */
static gboolean on_mnemonic(GtkWidget *root)
{
	GtkWidget *wanted = gtk_widget_get_first_child(root);

	for (GtkWidget *tile = wanted; tile; tile = gtk_widget_get_next_sibling(tile))
		if (gtk_widget_has_css_class(tile, "current"))
			wanted = tile;

	/* Unlike grabbing the focus, this also tells the box where the arrow keys start. */
	if (wanted && !gtk_widget_is_focus(wanted))
		gtk_widget_child_focus(wanted, GTK_DIR_TAB_FORWARD);
	return TRUE;
}

GtkWidget *tiles_new(const char *style, unsigned least_columns, unsigned most_columns,
                     text_callback callback, void *data)
{
	struct tiles *tiles = g_new(struct tiles, 1);
	GtkWidget *root =
		g_object_new(GTK_TYPE_FLOW_BOX, "selection-mode", GTK_SELECTION_NONE, "homogeneous",
	                     TRUE, "valign", GTK_ALIGN_START, "min-children-per-line",
	                     least_columns, "max-children-per-line", most_columns, NULL);

	*tiles = (struct tiles){ callback, data };
	gtk_widget_add_css_class(root, style);
	g_signal_connect_swapped(root, "child-activated", G_CALLBACK(on_activated), tiles);
	g_signal_connect(root, "mnemonic-activate", G_CALLBACK(on_mnemonic), NULL);
	panel_attach(root, tiles, g_free);
	return root;
}

void tiles_clear(GtkWidget *tiles)
{
	widget_release_focus(tiles);
	for (GtkWidget *tile; (tile = gtk_widget_get_first_child(tiles));)
		gtk_flow_box_remove(GTK_FLOW_BOX(tiles), tile);
}

GtkWidget *tiles_add(GtkWidget *tiles, const char *value, const char *name, GtkWidget *content)
{
	GtkWidget *tile = g_object_new(GTK_TYPE_FLOW_BOX_CHILD, "child", content, NULL);

	g_object_set_data_full(G_OBJECT(tile), VALUE_KEY, g_strdup(value), g_free);
	widget_set_accessible_name(tile, name);
	gtk_flow_box_append(GTK_FLOW_BOX(tiles), tile);
	return tile;
}

GtkWidget *tiles_mark(GtkWidget *tiles, const char *value)
{
	GtkWidget *marked = NULL;

	for (GtkWidget *tile = gtk_widget_get_first_child(tiles); tile;
	     tile = gtk_widget_get_next_sibling(tile)) {
		if (value && text_equal(value, g_object_get_data(G_OBJECT(tile), VALUE_KEY)))
			marked = tile;
		widget_set_current(tile, tile == marked);
	}
	return marked;
}
