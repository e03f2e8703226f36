#include "clients/applet/widgets.h"

#define STATE_KEY "panel-state"

void panel_attach(GtkWidget *root, void *state, GDestroyNotify free_state)
{
	g_object_set_data_full(G_OBJECT(root), STATE_KEY, state, free_state);
}

void *panel_state(GtkWidget *root)
{
	return g_object_get_data(G_OBJECT(root), STATE_KEY);
}

void panel_follow(GtkWidget *root, Remote *remote, GCallback refresh)
{
	GClosure *closure = g_cclosure_new_swap(refresh, panel_state(root), NULL);

	g_object_watch_closure(G_OBJECT(root), closure);
	g_signal_connect_closure(remote, "refresh", closure, FALSE);
}

static GtkWidget *box_new(GtkOrientation orientation, int spacing, va_list children)
{
	GtkWidget *box = gtk_box_new(orientation, spacing);

	for (GtkWidget *child; (child = va_arg(children, GtkWidget *));)
		gtk_box_append(GTK_BOX(box), child);
	return box;
}

GtkWidget *row_new(int spacing, ...)
{
	va_list children;

	va_start(children, spacing);
	GtkWidget *box = box_new(GTK_ORIENTATION_HORIZONTAL, spacing, children);
	va_end(children);
	return box;
}

GtkWidget *column_new(int spacing, ...)
{
	va_list children;

	va_start(children, spacing);
	GtkWidget *box = box_new(GTK_ORIENTATION_VERTICAL, spacing, children);
	va_end(children);
	return box;
}

GtkWidget *card_new(GtkWidget *content)
{
	GtkWidget *card = column_new(0, content, NULL);

	gtk_widget_add_css_class(card, "card");
	gtk_widget_add_css_class(content, "inset");
	return card;
}

static GtkWidget *text_new(const char *text, const char *style)
{
	GtkWidget *label = gtk_label_new(text);

	gtk_label_set_xalign(GTK_LABEL(label), 0);
	if (style)
		gtk_widget_add_css_class(label, style);
	return label;
}

GtkWidget *label_new(const char *text, const char *style)
{
	GtkWidget *label = text_new(text, style);

	gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
	return label;
}

GtkWidget *paragraph_new(const char *text, const char *style)
{
	GtkWidget *label = text_new(text, style);

	gtk_label_set_wrap(GTK_LABEL(label), TRUE);
	gtk_label_set_wrap_mode(GTK_LABEL(label), PANGO_WRAP_WORD_CHAR);
	return label;
}

GtkWidget *figure_new(const char *text)
{
	GtkWidget *label = text_new(text, "figure");

	gtk_label_set_width_chars(GTK_LABEL(label), 5);
	gtk_label_set_xalign(GTK_LABEL(label), 1);
	return label;
}

GtkWidget *caption_new(const char *mnemonic, GtkWidget *control)
{
	GtkWidget *label = text_new(NULL, "strong");

	gtk_label_set_text_with_mnemonic(GTK_LABEL(label), mnemonic);
	gtk_label_set_mnemonic_widget(GTK_LABEL(label), control);
	return label;
}

GtkWidget *detail_new(const char *text)
{
	GtkWidget *label = paragraph_new(text, "detail");

	gtk_label_set_max_width_chars(GTK_LABEL(label), 20);
	return label;
}

GtkWidget *placeholder_new(const char *text)
{
	GtkWidget *label = label_new(text, "detail");

	g_object_set(label, "xalign", 0.5, "vexpand", TRUE, NULL);
	return label;
}

GtkWidget *two_lines_new(const char *name, const char *detail)
{
	GtkWidget *box = column_new(0, label_new(name, NULL), NULL);

	if (*detail)
		gtk_box_append(GTK_BOX(box), detail_new(detail));
	gtk_widget_set_hexpand(box, TRUE);
	gtk_widget_set_valign(box, GTK_ALIGN_CENTER);
	return box;
}

GtkWidget *icon_button_new(const char *icon, const char *name)
{
	GtkWidget *button = gtk_button_new_from_icon_name(icon);

	gtk_button_set_has_frame(GTK_BUTTON(button), FALSE);
	gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
	gtk_widget_set_tooltip_text(button, name);
	widget_set_accessible_name(button, name);
	return button;
}

GtkWidget *slider_new(double low, double high, double step)
{
	GtkWidget *slider = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, low, high, step);

	gtk_widget_set_hexpand(slider, TRUE);
	return slider;
}

GtkListBox *list_new(void)
{
	GtkWidget *list = gtk_list_box_new();

	gtk_list_box_set_selection_mode(GTK_LIST_BOX(list), GTK_SELECTION_NONE);
	return GTK_LIST_BOX(list);
}

GtkWidget *scroller_new(GtkWidget *child, GtkPolicyType sideways)
{
	GtkWidget *viewport =
		g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", child, NULL);

	return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", sideways, "vexpand",
	                    TRUE, "child", viewport, NULL);
}

GtkWidget *list_card_new(GtkListBox *list, int least_height)
{
	GtkWidget *card = scroller_new(GTK_WIDGET(list), GTK_POLICY_NEVER);

	gtk_widget_add_css_class(card, "card");
	gtk_widget_set_overflow(card, GTK_OVERFLOW_HIDDEN);
	gtk_widget_set_size_request(card, -1, least_height);
	return card;
}

void list_clear(GtkListBox *list)
{
	for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));)
		gtk_list_box_remove(list, GTK_WIDGET(row));
}

GtkListBoxRow *list_add(GtkListBox *list, const char *name, GtkWidget *content)
{
	GtkListBoxRow *row = GTK_LIST_BOX_ROW(gtk_list_box_row_new());

	gtk_list_box_row_set_child(row, content);
	gtk_list_box_row_set_activatable(row, FALSE);
	widget_set_accessible_name(GTK_WIDGET(row), name);
	gtk_list_box_append(list, GTK_WIDGET(row));
	return row;
}

void widget_set_accessible_name(GtkWidget *widget, const char *name)
{
	gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
	                               -1);
}

void widget_set_current(GtkWidget *widget, bool current)
{
	if (current == (bool)gtk_widget_has_css_class(widget, "current"))
		return;
	if (current)
		gtk_widget_add_css_class(widget, "current");
	else
		gtk_widget_remove_css_class(widget, "current");
	gtk_accessible_update_state(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_STATE_SELECTED,
	                            (int)current, -1);
}

static gboolean focus_list(GtkListBox *list)
{
	GtkListBoxRow *wanted = gtk_list_box_get_row_at_index(list, 0), *row;

	for (int i = 0; (row = gtk_list_box_get_row_at_index(list, i)); i++)
		if (gtk_widget_has_css_class(GTK_WIDGET(row), "current"))
			wanted = row;
	if (wanted)
		gtk_widget_grab_focus(GTK_WIDGET(wanted));
	return TRUE;
}

GtkWidget *list_caption_new(const char *mnemonic, GtkListBox *list)
{
	g_signal_connect(list, "mnemonic-activate", G_CALLBACK(focus_list), NULL);
	return caption_new(mnemonic, GTK_WIDGET(list));
}
