#include "clients/applet/window/widgets.h"

#define STATE_KEY "panel-state"

void panel_attach(GtkWidget *root, void *state, GDestroyNotify free_state)
{
	g_object_set_data_full(G_OBJECT(root), STATE_KEY, state, free_state);
}

void *panel_state(GtkWidget *root)
{
	return g_object_get_data(G_OBJECT(root), STATE_KEY);
}

void panel_connect(GtkWidget *root, void *object, const char *signal, GCallback callback)
{
	GClosure *closure = g_cclosure_new_swap(callback, panel_state(root), NULL);

	g_object_watch_closure(G_OBJECT(root), closure);
	g_signal_connect_closure(object, signal, closure, FALSE);
}

void panel_follow(GtkWidget *root, Remote *remote, GCallback refresh)
{
	panel_connect(root, remote, "refresh", refresh);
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

	g_object_set(label, "xalign", 0.5, "margin-top", 10, "margin-bottom", 10, NULL);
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

GtkWidget *dot_new(const char *state)
{
	return g_object_new(GTK_TYPE_BOX, "css-classes",
	                    (const char *[]){ "dot", *state ? state : NULL, NULL }, "valign",
	                    GTK_ALIGN_CENTER, NULL);
}

GtkWidget *icon_button_new(const char *icon, const char *name)
{
	GtkWidget *button = gtk_button_new_from_icon_name(icon);

	gtk_button_set_has_frame(GTK_BUTTON(button), FALSE);
	gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
	widget_set_hint(button, name);
	return button;
}

GtkWidget *slider_new(double low, double high, double step)
{
	GtkWidget *slider = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, low, high, step);
	g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(slider);

	for (unsigned i = 0; i < g_list_model_get_n_items(controllers); i++) {
		g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);

		if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
			gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
	}
	gtk_widget_set_hexpand(slider, TRUE);
	return slider;
}

static void on_edited(GtkEntry *entry)
{
	gtk_entry_set_icon_from_icon_name(entry, GTK_ENTRY_ICON_SECONDARY,
	                                  "object-select-symbolic");
}

static void on_entry_icon(GtkEntry *entry)
{
	g_signal_emit_by_name(entry, "activate");
}

GtkWidget *entry_new(void)
{
	GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 7, "max-width-chars", 7,
	                                "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);

	g_signal_connect(entry, "changed", G_CALLBACK(on_edited), NULL);
	g_signal_connect(entry, "icon-release", G_CALLBACK(on_entry_icon), NULL);
	return entry;
}

void entry_set_settled(GtkWidget *entry)
{
	gtk_entry_set_icon_from_icon_name(GTK_ENTRY(entry), GTK_ENTRY_ICON_SECONDARY, NULL);
}

GtkListBox *list_new(const char *when_empty)
{
	GtkWidget *list = gtk_list_box_new();

	gtk_list_box_set_selection_mode(GTK_LIST_BOX(list), GTK_SELECTION_NONE);
	gtk_list_box_set_placeholder(GTK_LIST_BOX(list), placeholder_new(when_empty));
	return GTK_LIST_BOX(list);
}

GtkWidget *scroller_new(GtkWidget *child, GtkPolicyType sideways)
{
	GtkWidget *viewport =
		g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", child, NULL);

	return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", sideways, "vexpand",
	                    TRUE, "child", viewport, NULL);
}

void widget_release_focus(GtkWidget *widget)
{
	GtkRoot *root = gtk_widget_get_root(widget);
	GtkWidget *focus = root ? gtk_root_get_focus(root) : NULL;

	if (focus && gtk_widget_is_ancestor(focus, widget))
		gtk_root_set_focus(root, NULL);
}

void list_clear(GtkListBox *list)
{
	widget_release_focus(GTK_WIDGET(list));
	for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));)
		gtk_list_box_remove(list, GTK_WIDGET(row));
}

GtkListBoxRow *list_add(GtkListBox *list, const char *name, GtkWidget *content)
{
	GtkListBoxRow *row = GTK_LIST_BOX_ROW(gtk_list_box_row_new());

	gtk_list_box_row_set_child(row, content);
	gtk_list_box_row_set_activatable(row, FALSE);
	if (name)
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

void widget_set_hint(GtkWidget *widget, const char *text)
{
	gtk_widget_set_tooltip_text(widget, text);
	widget_set_accessible_name(widget, text);
}

static gboolean focus_list(GtkListBox *list)
{
	GtkListBoxRow *first = gtk_list_box_get_row_at_index(list, 0);

	if (first)
		gtk_widget_grab_focus(GTK_WIDGET(first));
	return TRUE;
}

GtkWidget *list_section_new(const char *mnemonic, GtkListBox *list)
{
	GtkWidget *card = column_new(0, GTK_WIDGET(list), NULL);

	gtk_widget_add_css_class(card, "card");
	gtk_widget_set_overflow(card, GTK_OVERFLOW_HIDDEN);
	g_signal_connect(list, "mnemonic-activate", G_CALLBACK(focus_list), NULL);
	return column_new(6, caption_new(mnemonic, GTK_WIDGET(list)), card, NULL);
}
