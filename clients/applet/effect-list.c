#include "clients/applet/effect-list.h"

#include "clients/applet/swatch.h"

#define SWATCH_SIZE 20
#define LEAST_HEIGHT 236

struct effect_list {
	GtkListBox *list;
	int marked;
	unsigned scroll_tick;
	bool laid_out;
	effect_callback callback;
	void *data;
};

/* The daemon does not list frames, so an effect that has only those is chequered. */
static const char *colors_of(const struct record *effect)
{
	static const char *const keys[] = { "color", "colors", "keys" };

	for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
		if (record_key(effect, "values", keys[i]))
			return record_key(effect, "values", keys[i]);
	return g_str_equal(record_text(effect, "type"), "frames") ? "silver gray silver gray"
	                                                          : "white";
}

/* The colours of the palette that the list names, or else the list itself. */
static char *expand_palette(const char *colors, const GArray *palettes)
{
	const struct record *palette = records_find(palettes, colors);
	g_auto(GStrv) words = NULL;

	if (palette && g_variant_lookup(palette->fields, "colors", "^as", &words))
		return g_strjoinv(" ", words);
	return g_strdup(colors);
}

static void add_effect(GtkListBox *list, const struct record *effect, const GArray *palettes)
{
	g_autofree char *colors = expand_palette(colors_of(effect), palettes);
	GtkWidget *content =
		row_new(12, swatch_new(colors, SWATCH_SIZE),
	                two_lines_new(effect->name, record_text(effect, "description")), NULL);
	gboolean audio = FALSE;

	if (g_variant_lookup(effect->fields, "audio", "b", &audio) && audio) {
		GtkWidget *icon = gtk_image_new_from_icon_name("audio-volume-high-symbolic");

		gtk_widget_add_css_class(icon, "detail");
		gtk_widget_set_tooltip_text(icon, "Follows the sound");
		widget_set_accessible_name(icon, "Follows the sound");
		gtk_box_append(GTK_BOX(content), icon);
	}
	gtk_list_box_row_set_activatable(list_add(list, effect->name, content), TRUE);
}

void effect_list_fill(GtkWidget *list, const GArray *effects, const GArray *palettes)
{
	struct effect_list *state = panel_state(list);

	list_clear(state->list);
	state->marked = -1;
	state->laid_out = false;
	for (size_t i = 0; i < effects->len; i++)
		add_effect(state->list, records_at(effects, i), palettes);
}

/* New rows have no place until a frame has been laid out. */
static gboolean scroll_to_marked(GtkWidget *list, GdkFrameClock *clock G_GNUC_UNUSED,
                                 void *data G_GNUC_UNUSED)
{
	struct effect_list *state = panel_state(list);
	GtkListBoxRow *row = gtk_list_box_get_row_at_index(state->list, state->marked);
	graphene_rect_t bounds;

	if (!state->laid_out) {
		state->laid_out = true;
		return G_SOURCE_CONTINUE;
	}
	if (row && gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(state->list), &bounds))
		gtk_adjustment_clamp_page(gtk_list_box_get_adjustment(state->list), bounds.origin.y,
		                          bounds.origin.y + bounds.size.height);
	state->scroll_tick = 0;
	return G_SOURCE_REMOVE;
}

void effect_list_mark(GtkWidget *list, int index)
{
	struct effect_list *state = panel_state(list);
	GtkListBoxRow *row;

	if (index == state->marked)
		return;
	state->marked = index;
	for (int i = 0; (row = gtk_list_box_get_row_at_index(state->list, i)); i++)
		widget_set_current(GTK_WIDGET(row), i == index);
	if (!state->scroll_tick)
		state->scroll_tick =
			gtk_widget_add_tick_callback(list, scroll_to_marked, NULL, NULL);
}

static void on_activated(struct effect_list *state, GtkListBoxRow *row)
{
	state->callback(state->data, gtk_list_box_row_get_index(row));
}

GtkWidget *effect_list_new(effect_callback callback, void *data)
{
	struct effect_list *state = g_new(struct effect_list, 1);

	*state = (struct effect_list){
		.list = list_new(),
		.marked = -1,
		.callback = callback,
		.data = data,
	};
	g_signal_connect_swapped(state->list, "row-activated", G_CALLBACK(on_activated), state);

	GtkWidget *root = column_new(6, list_caption_new("_Effect", state->list),
	                             list_card_new(state->list, LEAST_HEIGHT), NULL);

	panel_attach(root, state, g_free);
	return root;
}
