#include "clients/applet/window/field.h"

#include "clients/applet/window/scale.h"
#include "lib/util/text.h"

#define CAPTION_WIDTH 84 /* pixels */

static const struct direction {
	const char *value, *sign, *name;
} directions[] = {
	{ "forward", "»", "Forward" },
	{ "backward", "«", "Backward" },
	{ "left", "←", "Left" },
	{ "right", "→", "Right" },
	{ "up", "↑", "Up" },
	{ "down", "↓", "Down" },
	{ "in", "›‹", "Inward" },
	{ "out", "‹›", "Outward" },
	{ "clockwise", "↻", "Clockwise" },
	{ "anticlockwise", "↺", "Anticlockwise" },
};

/* Each has only the controls of its kind. */
struct field {
	char *name, *shown;
	struct scale scale;
	GtkWidget *slider, *entry, *toggle, *drop_down, *tiles;
	bool showing;
	field_callback callback;
	void *data;
};

static void report(struct field *field, const char *value, enum change_kind kind)
{
	if (!field->showing)
		field->callback(field->data, field->name, value, kind);
}

static void show_text(struct field *field, const char *text)
{
	g_free(field->shown);
	field->shown = g_strdup(text);
	if (!field->entry)
		return;
	gtk_editable_set_text(GTK_EDITABLE(field->entry), text);
	entry_set_settled(field->entry);
}

static void on_slider(struct field *field)
{
	if (field->showing)
		return;

	struct value_text value =
		scale_value(&field->scale, gtk_range_get_value(GTK_RANGE(field->slider)));

	if (g_strcmp0(value.text, field->shown) == 0)
		return;
	show_text(field, value.text);
	report(field, value.text, CHANGE_GLIDE);
}

static void on_entry(struct field *field)
{
	g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(field->entry)));

	entry_set_settled(field->entry);
	report(field, text, CHANGE_STEP);
}

static void on_toggle(struct field *field)
{
	g_clear_pointer(&field->shown, g_free); /* so that a refusal turns it back */
	report(field, gtk_switch_get_active(GTK_SWITCH(field->toggle)) ? "yes" : "no", CHANGE_STEP);
}

static void on_drop_down(struct field *field)
{
	GtkStringObject *item = gtk_drop_down_get_selected_item(GTK_DROP_DOWN(field->drop_down));

	g_clear_pointer(&field->shown, g_free);
	if (item)
		report(field, gtk_string_object_get_string(item), CHANGE_STEP);
}

static void on_tile(void *field, const char *value)
{
	report(field, value, CHANGE_STEP);
}

/* A value that is none of the choices, such as an input's name for `modulate`, joins them. */
static void show_choice(GtkDropDown *drop_down, const char *value)
{
	GtkStringList *choices = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
	const char *choice;
	unsigned index = 0;

	while ((choice = gtk_string_list_get_string(choices, index)) && !text_equal(choice, value))
		index++;
	if (!choice)
		gtk_string_list_append(choices, value);
	gtk_drop_down_set_selected(drop_down, index);
}

void field_show(GtkWidget *root, const char *value)
{
	struct field *field = panel_state(root);
	struct problem unused;
	double place;
	bool on;

	if (g_strcmp0(value, field->shown) == 0)
		return;
	field->showing = true;
	if (field->slider && scale_place(&field->scale, value, &place))
		gtk_range_set_value(GTK_RANGE(field->slider), place);
	if (field->toggle)
		gtk_switch_set_active(GTK_SWITCH(field->toggle),
		                      value_parse_boolean(value, &on, &unused) >= 0 && on);
	if (field->drop_down)
		show_choice(GTK_DROP_DOWN(field->drop_down), value);
	if (field->tiles)
		tiles_mark(field->tiles, value);
	show_text(field, value);
	field->showing = false;
}

const char *field_name(GtkWidget *field)
{
	return ((struct field *)panel_state(field))->name;
}

static GtkWidget *make_entry(struct field *field)
{
	field->entry = entry_new();
	g_signal_connect_swapped(field->entry, "activate", G_CALLBACK(on_entry), field);
	return field->entry;
}

static GtkWidget *make_slider(struct field *field)
{
	field->slider = slider_new(0, SCALE_LENGTH, 1);
	g_signal_connect_swapped(field->slider, "value-changed", G_CALLBACK(on_slider), field);
	g_object_set(make_entry(field), "hexpand", FALSE, "xalign", 1.0, NULL);
	return field->slider;
}

static GtkWidget *make_toggle(struct field *field)
{
	field->toggle = g_object_new(GTK_TYPE_SWITCH, "hexpand", TRUE, "halign", GTK_ALIGN_END,
	                             "valign", GTK_ALIGN_CENTER, NULL);
	g_signal_connect_swapped(field->toggle, "notify::active", G_CALLBACK(on_toggle), field);
	return field->toggle;
}

static GtkWidget *make_drop_down(struct field *field, const char *const *choices)
{
	field->drop_down = gtk_drop_down_new_from_strings(choices);
	gtk_widget_set_hexpand(field->drop_down, TRUE);
	g_signal_connect_swapped(field->drop_down, "notify::selected", G_CALLBACK(on_drop_down),
	                         field);
	return field->drop_down;
}

static const struct direction *find_direction(const char *value)
{
	for (size_t i = 0; i < G_N_ELEMENTS(directions); i++)
		if (g_str_equal(directions[i].value, value))
			return &directions[i];
	return NULL;
}

/* A row of arrows if all the choices are directions, and otherwise a drop-down. */
static GtkWidget *make_choice(struct field *field, const struct record *info)
{
	g_autofree const char **choices = record_words(info, "choices");
	unsigned count = 0;

	while (choices[count] && find_direction(choices[count]))
		count++;
	if (count == 0 || choices[count])
		return make_drop_down(field, choices);
	field->tiles = tiles_new("signs", count, count, on_tile, field);
	g_object_set(field->tiles, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
	for (size_t i = 0; i < count; i++) {
		const struct direction *each = find_direction(choices[i]);

		gtk_widget_set_tooltip_text(
			tiles_add(field->tiles, each->value, each->name, gtk_label_new(each->sign)),
			each->name);
	}
	return field->tiles;
}

static GtkWidget *make_control(struct field *field, const struct record *info)
{
	const char *kind = record_text(info, "kind");

	if (scale_init(&field->scale, info))
		return make_slider(field);
	if (g_str_equal(kind, "boolean"))
		return make_toggle(field);
	return g_str_equal(kind, "choice") ? make_choice(field, info) : make_entry(field);
}

static void field_free(void *data)
{
	struct field *field = data;

	g_free(field->name);
	g_free(field->shown);
	g_free(field);
}

GtkWidget *field_new(const struct record *info, const char *caption, field_callback callback,
                     void *data)
{
	struct field *field = g_new(struct field, 1);

	*field = (struct field){ .name = g_strdup(info->name), .callback = callback, .data = data };

	GtkWidget *control = make_control(field, info);
	GtkWidget *label = label_new(NULL, NULL);
	GtkWidget *root = row_new(4, label, control, NULL);

	gtk_label_set_text_with_mnemonic(GTK_LABEL(label), caption);
	gtk_label_set_mnemonic_widget(GTK_LABEL(label), control);
	g_object_set(label, "width-request", CAPTION_WIDTH, "max-width-chars", 16, NULL);
	if (field->slider) {
		g_autofree char *name =
			g_strconcat(gtk_label_get_text(GTK_LABEL(label)), " as text", NULL);

		widget_set_accessible_name(field->entry, name);
		gtk_box_append(GTK_BOX(root), field->entry);
	}
	gtk_widget_add_css_class(root, "field");
	panel_attach(root, field, field_free);
	return root;
}
