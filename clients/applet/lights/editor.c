/* The effect and its keys on the chosen LEDs. Each change goes to the daemon at once. */
#include "clients/applet/lights/color-picker.h"
#include "clients/applet/lights/gallery.h"
#include "clients/applet/lights/key-list.h"
#include "clients/applet/window/panels.h"
#include "lib/value/color-value.h"

#define MAX_PARTS 12

struct editor {
	Remote *remote;
	Selection *selection;
	GtkWidget *gallery, *title, *description, *reset, *color_picker, *key_list;
	GtkWidget *parts; /* the bases of LEDs that have none in common */
	GVariant *shown_parts;
	struct base base;
};

/* A base that names a type has nothing of its effect. */
static const struct record *present_effect(const struct editor *editor)
{
	if (base_get(&editor->base, "type"))
		return NULL;
	return records_find(remote_list(editor->remote, "Effects"), editor->base.effect);
}

static bool takes(const struct record *effect, const char *key)
{
	g_autofree const char **keys = effect ? record_words(effect, "keys") : NULL;

	return keys && g_strv_contains(keys, key);
}

static void show_heading(struct editor *editor, const struct record *effect)
{
	const struct base *base = &editor->base;
	bool has_parts = gtk_widget_get_visible(editor->parts);
	const char *name = base_get(base, "type") ?: base->effect ?: has_parts ? "Mixed effects" : "No effect";
	g_autofree char *title =
		g_strdup_printf("%s on %s", name, selection_label(editor->selection));

	gtk_label_set_text(GTK_LABEL(editor->title), title);
	gtk_label_set_text(GTK_LABEL(editor->description),
	                   effect         ? record_text(effect, "description")
	                   : base->effect ? ""
	                   : has_parts    ? "Pick a colour for all, or an effect below to tune."
	                                  : "Pick an effect or a colour.");
	gtk_widget_set_tooltip_text(editor->description,
	                            effect ? record_text(effect, "description") : NULL);
	gtk_widget_set_sensitive(editor->reset, effect && g_hash_table_size(base->keys) > 0);
}

static void show(struct editor *editor)
{
	const struct record *effect = present_effect(editor);
	const struct base *base = &editor->base;

	gtk_widget_set_visible(editor->parts,
	                       !base->effect && gtk_widget_get_first_child(editor->parts));
	show_heading(editor, effect);
	gallery_mark(editor->gallery, effect ? effect->name : NULL);
	color_picker_show(editor->color_picker,
	                  base_value(base, effect, "color") ?: base_value(base, effect, "colors"));
	key_list_show(editor->key_list, effect, base);
}

/* `what` is the subject of the undo step. */
static void send(struct editor *editor, const char *what, enum change_kind kind, const char *method,
                 GVariant *arguments)
{
	g_autofree char *title =
		g_strdup_printf("%s on %s", what, selection_label(editor->selection));

	remote_change(editor->remote, kind, title, method, arguments);
	show(editor);
}

static void set_effect(struct editor *editor, const char *what, enum change_kind kind)
{
	editor->base.is_shared = false;
	send(editor, what, kind, "SetEffect",
	     g_variant_new("(ss@a{ss})", selection_target(editor->selection), editor->base.effect,
	                   base_keys(&editor->base)));
}

static bool gives_light(const char *text)
{
	struct problem unused;
	struct color color;

	return text && color_parse(text, &color, &unused) >= 0 && color_peak(color) > 0;
}

/* The user's colour goes along to an effect of one colour, unless it would hide it. */
static void on_effect(void *data, const char *name)
{
	struct editor *editor = data;
	g_autofree char *color = g_strdup(base_get(&editor->base, "color"));

	base_start(&editor->base, name);
	if (base_value(&editor->base, present_effect(editor), "color") && gives_light(color))
		base_set(&editor->base, "color", color);
	set_effect(editor, name, CHANGE_STEP);
}

static void on_reset(struct editor *editor)
{
	base_start(&editor->base, editor->base.effect);
	set_effect(editor, "resetting the effect", CHANGE_STEP);
}

/* Chosen LEDs that share their base with others first get one of their own. */
static void on_key(void *data, const char *key, const char *value, enum change_kind kind)
{
	struct editor *editor = data;
	g_autofree char *what =
		g_strconcat("the ", g_str_has_prefix(key, "color") ? "colour" : key, NULL);

	base_set(&editor->base, key, value);
	if (editor->base.is_shared)
		set_effect(editor, what, kind);
	else
		send(editor, what, kind, "Adjust",
		     g_variant_new_parsed("(%s, {%s: %s})", selection_target(editor->selection),
		                          key, value));
}

/* An effect that takes `colors` but no `color` would stand still with one, so it gives way too. */
static void on_color(void *data, const char *key, const char *value, enum change_kind kind)
{
	struct editor *editor = data;

	if (takes(present_effect(editor), key)) {
		on_key(editor, key, value, kind);
		return;
	}
	base_start(&editor->base, STEADY_EFFECT);
	base_set(&editor->base, key, value);
	set_effect(editor, "the colour", kind);
}

static void on_part(void *data, const char *target)
{
	struct editor *editor = data;
	const struct record *base = records_find(remote_list(editor->remote, "Bases"), target);
	g_autofree const char **leds = base ? record_words(base, "leds") : NULL;

	if (leds)
		selection_choose_names(editor->selection, leds);
}

static void show_parts(struct editor *editor, const GPtrArray *bases)
{
	const char *target, *effect;
	GVariantBuilder parts;
	GVariantIter each;

	g_variant_builder_init(&parts, G_VARIANT_TYPE("a(ss)"));
	for (size_t i = 0; !editor->base.effect && i < MIN(bases->len, MAX_PARTS); i++) {
		const struct record *base = bases->pdata[i];

		g_variant_builder_add(&parts, "(ss)", base->name,
		                      record_key(base, "keys", "type")
		                              ?: record_text(base, "effect"));
	}
	if (!variant_update(&editor->shown_parts, g_variant_builder_end(&parts)))
		return;
	tiles_clear(editor->parts);
	g_variant_iter_init(&each, editor->shown_parts);
	while (g_variant_iter_loop(&each, "(&s&s)", &target, &effect)) {
		g_autofree char *name = g_strdup_printf("%s on %s", effect, target);
		GtkWidget *label = label_new(name, NULL);

		g_object_set(label, "xalign", 0.5, "max-width-chars", 12, NULL);
		gtk_widget_set_tooltip_text(tiles_add(editor->parts, target, name, label), name);
	}
}

static void refresh(struct editor *editor)
{
	g_autoptr(GPtrArray) showing =
		base_load(&editor->base, remote_list(editor->remote, "Bases"), editor->selection);

	color_picker_set_palettes(editor->color_picker, remote_list(editor->remote, "Palettes"));
	show_parts(editor, showing);
	show(editor);
}

static void editor_free(void *data)
{
	struct editor *editor = data;

	base_clear(&editor->base);
	g_clear_pointer(&editor->shown_parts, g_variant_unref);
	g_free(editor);
}

GtkWidget *editor_new(Remote *remote, Selection *selection, GtkWidget **gallery)
{
	struct editor *editor = g_new(struct editor, 1);

	*editor = (struct editor){
		.remote = remote,
		.selection = selection,
		.gallery = gallery_new(remote, on_effect, editor),
		.title = label_new("", "strong"),
		.description = label_new("", "detail"),
		.reset = gtk_button_new_with_label("Reset"),
		.parts = tiles_new("pills", 2, 2, on_part, editor),
		.color_picker = color_picker_new(on_color, editor),
		.key_list = key_list_new(remote, on_key, editor),
	};
	*gallery = editor->gallery;
	base_start(&editor->base, NULL);
	gtk_label_set_max_width_chars(GTK_LABEL(editor->title), 20);
	gtk_label_set_max_width_chars(GTK_LABEL(editor->description), 20);
	g_object_set(editor->reset, "has-frame", FALSE, "valign", GTK_ALIGN_CENTER, "tooltip-text",
	             "Back to the effect’s own settings", NULL);
	g_signal_connect_swapped(editor->reset, "clicked", G_CALLBACK(on_reset), editor);

	GtkWidget *heading = column_new(0, row_new(6, editor->title, editor->reset, NULL),
	                                editor->description, NULL);
	GtkWidget *root = card_new(column_new(6, heading, editor->color_picker, editor->parts,
	                                      editor->key_list, NULL));

	gtk_widget_set_hexpand(editor->title, TRUE);
	panel_attach(root, editor, editor_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	panel_connect(root, selection, "changed", G_CALLBACK(refresh));
	return root;
}
