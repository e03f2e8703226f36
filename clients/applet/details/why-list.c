/* The daemon's account of the chosen LEDs, as `isledctl why` prints it. */
#include "clients/applet/window/panels.h"

struct why_list {
	Remote *remote;
	Selection *selection;
	GtkListBox *list;
	GtkWidget *caption;
	GCancellable *cancellable;
	GVariant *shown;
	bool asking, stale;
};

static void add_line(GtkWidget *box, const char *label, const char *text)
{
	if (!*text)
		return;

	g_autofree char *line = g_strconcat(label, text, NULL);

	gtk_box_append(GTK_BOX(box), detail_new(line));
}

static char *describe_effect(const struct record *record)
{
	const char *effect = record_text(record, "effect"), *key, *value;
	GString *text = g_string_new(*effect ? effect : "a client’s pixels");
	g_autoptr(GVariantIter) keys = NULL;

	g_variant_lookup(record->fields, "keys", "a{ss}", &keys);
	while (keys && g_variant_iter_loop(keys, "{&s&s}", &key, &value))
		g_string_append_printf(text, " · %s = %s", key, value);
	return g_string_free(text, FALSE);
}

static void add_record(GtkListBox *list, const struct record *record)
{
	const char *state = record_text(record, "state"), *reason = record_text(record, "reason");
	bool dark = g_str_equal(state, "dark");
	g_autofree char *title = dark ? g_strconcat("Dark: ", reason, NULL)
	                              : g_strdup_printf("%s %s: %s", record_text(record, "kind"),
	                                                record->name, reason);

	*title = g_ascii_toupper(*title);

	GtkWidget *lines = column_new(1, paragraph_new(title, NULL), NULL);

	if (!dark) {
		g_autofree char *effect = describe_effect(record);

		add_line(lines, "Effect: ", effect);
		add_line(lines, "Set by: ", record_text(record, "source"));
		add_line(lines, "When: ", record_text(record, "condition"));
	}
	gtk_widget_set_hexpand(lines, TRUE);
	list_add(list, title, row_new(12, dot_new(state), lines, NULL));
}

static void ask(struct why_list *why);

static void on_answer(GObject *source, GAsyncResult *result, void *data)
{
	g_autoptr(GVariant) reply = NULL;
	struct why_list *why = data;

	if (!mirror_finish(source, result, &reply, NULL))
		return;
	why->asking = false;
	if (reply && variant_update(&why->shown, reply)) {
		g_autoptr(GVariant) list = g_variant_get_child_value(reply, 0);
		g_autoptr(GArray) records = records_unpack(list);

		list_clear(why->list);
		for (size_t i = 0; i < records->len; i++)
			add_record(why->list, records_at(records, i));
	}
	if (why->stale)
		ask(why);
}

static void ask(struct why_list *why)
{
	g_autofree char *caption =
		g_strconcat("What shows on ", selection_label(why->selection), NULL);

	why->stale = why->asking;
	if (why->asking || !remote_has_daemon(why->remote) ||
	    !gtk_widget_get_mapped(GTK_WIDGET(why->list)))
		return;
	why->asking = true;
	gtk_label_set_text(GTK_LABEL(why->caption), caption);
	mirror_call(remote_mirror(why->remote), "Explain",
	            g_variant_new("(s)", selection_target(why->selection)), why->cancellable,
	            on_answer, why);
}

static void why_list_free(void *data)
{
	struct why_list *why = data;

	g_cancellable_cancel(why->cancellable);
	g_object_unref(why->cancellable);
	g_clear_pointer(&why->shown, g_variant_unref);
	g_free(why);
}

GtkWidget *why_list_new(Remote *remote, Selection *selection)
{
	struct why_list *why = g_new(struct why_list, 1);
	GtkListBox *list = list_new("Nothing is set there, so it is dark");
	GtkWidget *root = list_section_new("", list);

	*why = (struct why_list){
		.remote = remote,
		.selection = selection,
		.list = list,
		.caption = gtk_widget_get_first_child(root),
		.cancellable = g_cancellable_new(),
	};
	gtk_label_set_ellipsize(GTK_LABEL(why->caption), PANGO_ELLIPSIZE_END);
	widget_set_accessible_name(GTK_WIDGET(list), "Why");
	panel_attach(root, why, why_list_free);
	panel_follow(root, remote, G_CALLBACK(ask));
	panel_connect(root, selection, "changed", G_CALLBACK(ask));
	g_signal_connect_data(list, "map", G_CALLBACK(ask), why, NULL,
	                      G_CONNECT_SWAPPED | G_CONNECT_AFTER);
	return root;
}
