/* The inputs and their values. Those that have no source can be set. */
#include "clients/applet/window/field.h"
#include "clients/applet/window/panels.h"

struct input_list {
	Remote *remote;
	GtkWidget *root;
	GtkListBox *list;
	GVariant *shape;   /* of the rows, which stay while only values change */
	GPtrArray *values; /* for each input, its field or its label */
};

static bool is_settable(const struct record *input)
{
	return !*record_text(input, "source");
}

static const char *kind_of(const struct record *input)
{
	g_autofree const char **choices = record_words(input, "values");
	const char *value = record_text(input, "value");

	if (!is_settable(input))
		return record_text(input, "source");
	if (*choices)
		return "choice";
	return g_str_equal(value, "yes") || g_str_equal(value, "no") ? "boolean" : "text";
}

/* A list like key-info. */
static GVariant *shape_of(const GArray *inputs)
{
	GVariantBuilder rows;

	g_variant_builder_init(&rows, G_VARIANT_TYPE("a(sa{sv})"));
	for (size_t i = 0; i < inputs->len; i++) {
		const struct record *input = records_at(inputs, i);
		g_autofree const char **choices = record_words(input, "values");

		g_variant_builder_add_parsed(&rows, "(%s, {'kind': <%s>, 'choices': <%^as>})",
		                             input->name, kind_of(input), choices);
	}
	return g_variant_builder_end(&rows);
}

static void on_field(void *data, const char *name, const char *value,
                     enum change_kind kind G_GNUC_UNUSED)
{
	struct input_list *inputs = data;

	remote_change(inputs->remote, CHANGE_PLAIN, NULL, "SetInput",
	              g_variant_new("(ss)", name, value));
}

static GtkWidget *add_input(struct input_list *inputs, const struct record *input,
                            const struct record *info)
{
	if (is_settable(input)) {
		g_autoptr(GString) caption = g_string_new(input->name);

		g_string_replace(caption, "_", "__", 0);

		GtkWidget *field = field_new(info, caption->str, on_field, inputs);

		list_add(inputs->list, NULL, field);
		return field;
	}

	GtkWidget *value = label_new("", "strong");

	list_add(
		inputs->list, input->name,
		row_new(10, two_lines_new(input->name, record_text(input, "source")), value, NULL));
	return value;
}

static void refresh(struct input_list *inputs)
{
	const GArray *records = remote_list(inputs->remote, "Inputs");

	gtk_widget_set_visible(inputs->root, records->len > 0);
	if (variant_update(&inputs->shape, shape_of(records))) {
		g_autoptr(GArray) infos = records_unpack(inputs->shape);

		list_clear(inputs->list);
		g_ptr_array_set_size(inputs->values, 0);
		for (size_t i = 0; i < records->len; i++)
			g_ptr_array_add(inputs->values, add_input(inputs, records_at(records, i),
			                                          records_at(infos, i)));
	}
	for (size_t i = 0; i < records->len; i++) {
		const struct record *input = records_at(records, i);
		const char *value = record_text(input, "value");
		GtkWidget *widget = inputs->values->pdata[i];

		if (is_settable(input))
			field_show(widget, value);
		else
			gtk_label_set_text(GTK_LABEL(widget),
			                   record_flag(input, "known") ? value : "unknown");
		gtk_widget_set_tooltip_text(widget, record_text(input, "reason"));
	}
}

static void input_list_free(void *data)
{
	struct input_list *inputs = data;

	g_clear_pointer(&inputs->shape, g_variant_unref);
	g_ptr_array_unref(inputs->values);
	g_free(inputs);
}

GtkWidget *input_list_new(Remote *remote)
{
	struct input_list *inputs = g_new(struct input_list, 1);
	GtkListBox *list = list_new("None");
	GtkWidget *root = list_section_new("_Inputs", list);

	*inputs = (struct input_list){ remote, root, list, NULL, g_ptr_array_new() };
	panel_attach(root, inputs, input_list_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
