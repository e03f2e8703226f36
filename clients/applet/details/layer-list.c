/* The layers that cover the bases, from the top down, each with a button that stops it. */
#include "clients/applet/remote/records.h"
#include "clients/applet/window/panels.h"

struct layer_list {
	Remote *remote;
	GtkListBox *list;
	GVariant *shown; /* a(ss): a name and its detail */
};

static void on_stop(GtkButton *button, Remote *remote)
{
	remote_change(remote, CHANGE_PLAIN, NULL, "Stop",
	              g_variant_new("(s)", g_object_get_data(G_OBJECT(button), "layer")));
}

static void add_layer(struct layer_list *layers, const char *name, const char *detail)
{
	g_autofree char *action = g_strdup_printf("Stop %s", name);
	GtkWidget *stop = icon_button_new("window-close-symbolic", action);

	g_object_set_data_full(G_OBJECT(stop), "layer", g_strdup(name), g_free);
	g_signal_connect(stop, "clicked", G_CALLBACK(on_stop), layers->remote);
	list_add(layers->list, name, row_new(6, two_lines_new(name, detail), stop, NULL));
}

/* Only what a row shows, so that a layer whose value moves does not lose its button. */
static GVariant *describe(const GArray *records)
{
	GVariantBuilder rows;

	g_variant_builder_init(&rows, G_VARIANT_TYPE("a(ss)"));
	for (size_t i = 0; i < records->len; i++) {
		const struct record *layer = records_at(records, i);
		const char *effect = record_text(layer, "effect");
		unsigned priority = 0;

		g_variant_lookup(layer->fields, "priority", "u", &priority);

		g_autofree char *detail =
			g_strdup_printf("%s on %s · priority %u%s", *effect ? effect : "pixels",
		                        record_text(layer, "target"), priority,
		                        record_flag(layer, "ending") ? " · ending" : "");

		g_variant_builder_add(&rows, "(ss)", layer->name, detail);
	}
	return g_variant_builder_end(&rows);
}

static void refresh(struct layer_list *layers)
{
	const char *name, *detail;
	GVariantIter rows;

	if (!variant_update(&layers->shown, describe(remote_list(layers->remote, "Layers"))))
		return;
	list_clear(layers->list);
	g_variant_iter_init(&rows, layers->shown);
	while (g_variant_iter_loop(&rows, "(&s&s)", &name, &detail))
		add_layer(layers, name, detail);
}

static void layer_list_free(void *data)
{
	struct layer_list *layers = data;

	g_clear_pointer(&layers->shown, g_variant_unref);
	g_free(layers);
}

GtkWidget *layer_list_new(Remote *remote)
{
	struct layer_list *layers = g_new(struct layer_list, 1);

	*layers = (struct layer_list){ .remote = remote,
		                       .list = list_new("Nothing covers the effects") };

	GtkWidget *root = list_section_new("La_yers", layers->list);

	panel_attach(root, layers, layer_list_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
