#include "clients/applet/lights/key-list.h"

#include "clients/applet/lights/library.h"
#include "lib/util/memory.h"

/* In this order, above the fold. */
static const struct {
	const char *key, *caption;
} usual[] = {
	{ "text", "Te_xt" },
	{ "value", "Val_ue" },
	{ "speed", "_Speed" },
	{ "direction", "Di_rection" },
};

struct key_list {
	Remote *remote;
	struct library *library;
	GtkWidget *usual, *expander, *others;
	GPtrArray *fields;
	GVariant *effect; /* the fields of the record that they were made for */
	GArray *infos;
	field_callback callback;
	void *data;
};

static void add_field(struct key_list *list, GtkWidget *box, const struct record *info,
                      const char *caption)
{
	GtkWidget *field = field_new(info, caption, list->callback, list->data);

	gtk_box_append(GTK_BOX(box), field);
	g_ptr_array_add(list->fields, field);
}

static void add_other(struct key_list *list, const struct record *info)
{
	g_autofree char *caption = g_strdelimit(g_strdup(info->name), "-", ' ');

	*caption = g_ascii_toupper(*caption);
	add_field(list, list->others, info, caption);
}

/* key-info has only the first of the keys such as frame-1, frame-2 and so on. */
static void add_numbered(struct key_list *list, const struct record *effect,
                         const struct record *first)
{
	for (unsigned number = 2;; number++) {
		g_autofree char *name = g_strdup_printf("%.*s%u", (int)strlen(first->name) - 1,
		                                        first->name, number);

		if (!record_key(effect, "values", name))
			return;
		add_other(list, &(struct record){ name, first->fields });
	}
}

static bool is_folded(const char *key)
{
	for (size_t i = 0; i < G_N_ELEMENTS(usual); i++)
		if (g_str_equal(key, usual[i].key))
			return false;
	return !g_str_equal(key, "color") && !g_str_equal(key, "colors");
}

static void add_records(GVariantBuilder *all, const struct record *effect, const char *field)
{
	g_autoptr(GArray) records = record_list(effect, field);

	for (size_t i = 0; i < records->len; i++)
		g_variant_builder_add(all, "(s@a{sv})", records_at(records, i)->name,
		                      records_at(records, i)->fields);
}

static GArray *list_keys(const struct record *effect)
{
	GVariantBuilder all;

	if (!effect)
		return records_unpack(NULL);
	g_variant_builder_init(&all, G_VARIANT_TYPE("a(sa{sv})"));
	add_records(&all, effect, "key-info");
	add_records(&all, effect, "idle-key-info");

	g_autoptr(GVariant) list = g_variant_ref_sink(g_variant_builder_end(&all));

	return records_unpack(list);
}

static void rebuild(struct key_list *list, const struct record *effect)
{
	widget_release_focus(list->usual);
	widget_release_focus(list->others);
	for (size_t i = 0; i < list->fields->len; i++)
		gtk_box_remove(GTK_BOX(gtk_widget_get_parent(list->fields->pdata[i])),
		               list->fields->pdata[i]);
	g_ptr_array_set_size(list->fields, 0);
	g_array_unref(list->infos);
	list->infos = list_keys(effect);

	for (size_t i = 0; i < G_N_ELEMENTS(usual); i++)
		if (records_find(list->infos, usual[i].key))
			add_field(list, list->usual, records_find(list->infos, usual[i].key),
			          usual[i].caption);
	for (size_t i = 0; i < list->infos->len; i++) {
		const struct record *info = records_at(list->infos, i);

		if (is_folded(info->name))
			add_other(list, info);
		if (g_str_has_suffix(info->name, "-1"))
			add_numbered(list, effect, info);
	}
}

/* Which keys have a use depends on the others: `depth` has one only beside `modulate`. */
static void hide_idle_fields(struct key_list *list, const struct record *effect,
                             const struct base *base)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	CLEAR_WITH(props_clear) struct props given = base_props(base);

	library_update(&list->library, remote_list(list->remote, "Effects"),
	               remote_list(list->remote, "Palettes"));
	if (!library_make(list->library, effect->name, &given, &config))
		return;
	for (size_t i = 0; i < list->fields->len; i++)
		gtk_widget_set_visible(
			list->fields->pdata[i],
			!effect_config_ignores(&config, field_name(list->fields->pdata[i])));
}

void key_list_show(GtkWidget *root, const struct record *effect, const struct base *base)
{
	struct key_list *list = panel_state(root);

	if (variant_update(&list->effect, effect ? effect->fields : NULL))
		rebuild(list, effect);
	gtk_widget_set_visible(root, list->fields->len > 0);
	if (effect)
		hide_idle_fields(list, effect, base);
	for (size_t i = 0; i < list->fields->len; i++) {
		const char *key = field_name(list->fields->pdata[i]);
		const struct record *info = records_find(list->infos, key);

		field_show(list->fields->pdata[i], base_value(base, effect, key)
		                                           ?: info ? record_text(info, "default")
		                                                   : "");
	}
}

static void key_list_free(void *data)
{
	struct key_list *list = data;

	g_ptr_array_unref(list->fields);
	g_array_unref(list->infos);
	g_clear_pointer(&list->effect, g_variant_unref);
	g_clear_pointer(&list->library, library_free);
	g_free(list);
}

GtkWidget *key_list_new(Remote *remote, field_callback callback, void *data)
{
	struct key_list *list = g_new(struct key_list, 1);

	*list = (struct key_list){
		.remote = remote,
		.usual = column_new(2, NULL),
		.expander = gtk_expander_new_with_mnemonic("_More settings"),
		.others = column_new(2, NULL),
		.fields = g_ptr_array_new(),
		.infos = records_unpack(NULL),
		.callback = callback,
		.data = data,
	};
	gtk_expander_set_child(GTK_EXPANDER(list->expander), list->others);
	g_signal_connect(list->expander, "notify::expanded", G_CALLBACK(gtk_widget_grab_focus),
	                 NULL);

	GtkWidget *root = column_new(6, list->usual, list->expander, NULL);

	panel_attach(root, list, key_list_free);
	return root;
}
