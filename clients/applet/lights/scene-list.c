/* The scenes: a click applies one. A row below them asks for a new one's name, or before deleting.
 */
#include "clients/applet/window/panels.h"
#include "clients/applet/window/tiles.h"

#define MOST_SCENES 6        /* more than that scroll */
#define SCROLLING_HEIGHT 110 /* pixels */

struct scene_list {
	Remote *remote;
	GtkWidget *tiles, *scroller, *empty, *add;
	GtkWidget *saving, *name, *save;
	GtkWidget *deleting, *question, *keep;
	GArray *scenes;
	char *doomed; /* the scene that the question is about */
};

/* `row` is one of the two, or NULL for neither. */
static void show_row(struct scene_list *list, GtkWidget *row, GtkWidget *focus)
{
	widget_release_focus(gtk_widget_get_parent(list->saving));
	gtk_widget_set_visible(list->saving, row == list->saving);
	gtk_widget_set_visible(list->deleting, row == list->deleting);
	gtk_widget_grab_focus(focus);
}

static gboolean close_row(struct scene_list *list)
{
	show_row(list, NULL, list->add);
	return TRUE;
}

/* Also at once on the mnemonic, where a button would first play a click and lose what is typed. */
static gboolean on_add(struct scene_list *list)
{
	show_row(list, list->saving, list->name);
	return TRUE;
}

static char *typed_name(const struct scene_list *list)
{
	return g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(list->name))));
}

static void on_name(struct scene_list *list)
{
	g_autofree char *name = typed_name(list);
	bool exists = records_find(remote_list(list->remote, "Scenes"), name);

	gtk_button_set_label(GTK_BUTTON(list->save), exists ? "Replace" : "Save");
	gtk_widget_set_sensitive(list->save, *name != '\0');
}

static void on_save(struct scene_list *list)
{
	g_autofree char *name = typed_name(list);

	if (!*name)
		return;
	remote_change(list->remote, CHANGE_PLAIN, NULL, "SaveScene", g_variant_new("(s)", name));
	gtk_editable_set_text(GTK_EDITABLE(list->name), "");
	close_row(list);
}

static void on_cross(struct scene_list *list, GObject *cross)
{
	g_free(list->doomed);
	list->doomed = g_strdup(g_object_get_data(cross, "scene"));

	g_autofree char *question = g_strdup_printf("Delete “%s”?", list->doomed);

	gtk_label_set_text(GTK_LABEL(list->question), question);
	show_row(list, list->deleting, list->keep);
}

static void on_delete(struct scene_list *list)
{
	remote_change(list->remote, CHANGE_PLAIN, NULL, "DeleteScene",
	              g_variant_new("(s)", list->doomed));
	close_row(list);
}

static void on_scene(void *data, const char *name)
{
	struct scene_list *list = data;

	gtk_widget_activate_action(list->tiles, "app.scene", "s", name);
}

static void add_scene(struct scene_list *list, const struct record *scene)
{
	const char *description = record_text(scene, "description");
	GtkWidget *label = label_new(scene->name, NULL);
	GtkWidget *content = row_new(0, label, NULL);

	g_object_set(label, "hexpand", TRUE, "xalign", 0.5, "max-width-chars", 14, NULL);
	if (record_flag(scene, "saved")) {
		g_autofree char *action = g_strconcat("Delete ", scene->name, NULL);
		GtkWidget *cross = icon_button_new("window-close-symbolic", action);

		g_object_set_data_full(G_OBJECT(cross), "scene", g_strdup(scene->name), g_free);
		g_signal_connect_swapped(cross, "clicked", G_CALLBACK(on_cross), list);
		gtk_box_append(GTK_BOX(content), cross);
	}
	gtk_widget_set_tooltip_text(tiles_add(list->tiles, scene->name, scene->name, content),
	                            *description ? description : scene->name);
}

static void refresh(struct scene_list *list)
{
	if (!records_update(&list->scenes, remote_list(list->remote, "Scenes")))
		return;
	tiles_clear(list->tiles);
	for (size_t i = 0; i < list->scenes->len; i++)
		add_scene(list, records_at(list->scenes, i));

	bool scrolls = list->scenes->len > MOST_SCENES;

	g_object_set(list->scroller, "visible", list->scenes->len > 0, "vscrollbar-policy",
	             scrolls ? GTK_POLICY_AUTOMATIC : GTK_POLICY_NEVER, "height-request",
	             scrolls ? SCROLLING_HEIGHT : -1, NULL);
	gtk_widget_set_visible(list->empty, list->scenes->len == 0);
}

static GtkWidget *button_new(struct scene_list *list, const char *label, const char *style,
                             GCallback callback)
{
	GtkWidget *button = gtk_button_new_with_label(label);

	gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
	if (style)
		gtk_widget_add_css_class(button, style);
	g_signal_connect_swapped(button, "clicked", callback, list);
	return button;
}

static GtkWidget *make_add_button(struct scene_list *list)
{
	GtkWidget *label = gtk_label_new_with_mnemonic("S_ave as scene…");
	GtkWidget *content =
		row_new(6, gtk_image_new_from_icon_name("list-add-symbolic"), label, NULL);
	GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", content, "has-frame", FALSE,
	                                 "hexpand", TRUE, "halign", GTK_ALIGN_END, NULL);

	gtk_label_set_mnemonic_widget(GTK_LABEL(label), button);
	g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_add), list);
	g_signal_connect_swapped(button, "mnemonic-activate", G_CALLBACK(on_add), list);
	return button;
}

static gboolean on_key(struct scene_list *list, unsigned key)
{
	return key == GDK_KEY_Escape && close_row(list);
}

static GtkWidget *make_row(struct scene_list *list, GtkWidget *text, GtkWidget *cancel,
                           GtkWidget *confirm)
{
	GtkWidget *row = row_new(6, text, cancel, confirm, NULL);
	GtkEventController *keys = gtk_event_controller_key_new();

	g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), list);
	gtk_widget_add_controller(row, keys);
	gtk_widget_set_hexpand(text, TRUE);
	gtk_widget_set_visible(row, FALSE);
	return row;
}

static void make_rows(struct scene_list *list)
{
	list->name =
		g_object_new(GTK_TYPE_ENTRY, "placeholder-text", "Name", "width-chars", 8, NULL);
	list->save = button_new(list, "Save", "suggested-action", G_CALLBACK(on_save));
	list->saving =
		make_row(list, list->name, button_new(list, "Cancel", NULL, G_CALLBACK(close_row)),
	                 list->save);
	widget_set_accessible_name(list->name, "Name of the scene");
	g_signal_connect_swapped(list->name, "changed", G_CALLBACK(on_name), list);
	g_signal_connect_swapped(list->name, "activate", G_CALLBACK(on_save), list);
	on_name(list);

	list->question = paragraph_new("", NULL);
	list->keep = button_new(list, "Keep", NULL, G_CALLBACK(close_row));
	list->deleting =
		make_row(list, list->question, list->keep,
	                 button_new(list, "Delete", "destructive-action", G_CALLBACK(on_delete)));
	gtk_label_set_max_width_chars(GTK_LABEL(list->question), 10);
}

static void scene_list_free(void *data)
{
	struct scene_list *list = data;

	g_clear_pointer(&list->scenes, g_array_unref);
	g_free(list->doomed);
	g_free(list);
}

GtkWidget *scene_list_new(Remote *remote)
{
	struct scene_list *list = g_new0(struct scene_list, 1);

	list->remote = remote;
	list->tiles = tiles_new("pills", 2, 3, on_scene, list);
	list->scroller = scroller_new(list->tiles, GTK_POLICY_NEVER);
	list->empty = label_new("None yet", "detail");
	list->add = make_add_button(list);
	make_rows(list);
	g_object_set(list->scroller, "vexpand", FALSE, "overlay-scrolling", FALSE, NULL);

	GtkWidget *heading =
		row_new(10, caption_new("Sce_nes", list->tiles), list->empty, list->add, NULL);
	GtkWidget *root = card_new(
		column_new(4, heading, list->scroller, list->saving, list->deleting, NULL));

	panel_attach(root, list, scene_list_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
