#include "clients/applet/lights/color-picker.h"

#include <math.h>

#include "clients/applet/lights/swatch.h"
#include "lib/value/color-value.h"

#define PALETTE_COLUMNS 7

static const struct {
	const char *name, *color;
} presets[] = {
	{ "White", "white" },    { "Warm white", "2700K" }, { "Red", "red" },
	{ "Orange", "#ff8000" }, { "Yellow", "yellow" },    { "Green", "lime" },
	{ "Cyan", "cyan" },      { "Blue", "blue" },        { "Violet", "#8000ff" },
	{ "Pink", "#ff2080" },
};

struct color_picker {
	GtkWidget *presets, *hue, *entry, *palette_tiles;
	GArray *palettes;
	char *shown;
	bool showing;
	field_callback callback;
	void *data;
};

/* As 0xRRGGBB, or -1 if it is no colour. */
static int rgb_of(const char *text)
{
	struct problem unused;
	struct color color;
	uint8_t bytes[3];

	if (!text || color_parse(text, &color, &unused) < 0)
		return -1;
	color_to_bytes(color, bytes);
	return bytes[0] << 16 | bytes[1] << 8 | bytes[2];
}

static void show_hue(struct color_picker *picker, int rgb)
{
	GtkRange *slider = GTK_RANGE(picker->hue);
	float hue, saturation, value;

	gtk_rgb_to_hsv((float)(rgb >> 16) / 255, (float)(rgb >> 8 & 0xff) / 255,
	               (float)(rgb & 0xff) / 255, &hue, &saturation, &value);

	/* Red is at both ends, and the slider stays at the one where it is. */
	if (saturation > 0 && fabs(remainder(hue * 360 - gtk_range_get_value(slider), 360)) > 0.5)
		gtk_range_set_value(slider, round(hue * 360.0));
}

static bool is_list(const struct color_picker *picker, const char *text)
{
	struct palette palette = { 0 };
	struct problem unused;
	bool parses = palette_parse(text, PALETTE_COLORS, &palette, &unused) >= 0;

	if (parses)
		free(palette.stops);
	return parses || (picker->palettes && records_find(picker->palettes, text));
}

void color_picker_show(GtkWidget *root, const char *colors)
{
	struct color_picker *picker = panel_state(root);
	const char *preset = NULL;
	int rgb = rgb_of(colors);
	bool is_typing = gtk_widget_get_focus_child(picker->entry);

	tiles_mark(picker->palette_tiles, colors);
	if ((is_typing && g_strcmp0(colors, picker->shown) == 0) ||
	    (colors && !is_list(picker, colors)))
		return; /* so that what the user is typing, or has mistyped, stays */
	g_free(picker->shown);
	picker->shown = g_strdup(colors);

	for (size_t i = 0; i < G_N_ELEMENTS(presets); i++)
		if (rgb == rgb_of(presets[i].color))
			preset = presets[i].color;
	tiles_mark(picker->presets, preset);
	gtk_widget_set_opacity(picker->hue, rgb >= 0 ? 1 : 0.6);
	picker->showing = true;
	if (rgb >= 0)
		show_hue(picker, rgb);
	picker->showing = false;
	gtk_editable_set_text(GTK_EDITABLE(picker->entry), colors ?: "");
	entry_set_settled(picker->entry);
}

static void on_preset(void *data, const char *color)
{
	struct color_picker *picker = data;

	picker->callback(picker->data, "color", color, CHANGE_STEP);
}

static void on_palette(void *data, const char *name)
{
	struct color_picker *picker = data;

	picker->callback(picker->data, "colors", name, CHANGE_STEP);
}

static void on_hue(struct color_picker *picker)
{
	float hue = (float)(gtk_range_get_value(GTK_RANGE(picker->hue)) / 360);
	struct color color;
	uint8_t bytes[3];

	if (picker->showing)
		return;
	gtk_hsv_to_rgb(hue, 1, 1, &color.r, &color.g, &color.b);
	color_to_bytes(color, bytes);

	g_autofree char *text = g_strdup_printf("#%02x%02x%02x", bytes[0], bytes[1], bytes[2]);

	picker->callback(picker->data, "color", text, CHANGE_GLIDE);
}

/* Text that is no colour goes to the daemon too, whose refusal says what would do. */
static void on_entry(struct color_picker *picker)
{
	g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(picker->entry)));

	entry_set_settled(picker->entry);
	if (*g_strstrip(text))
		picker->callback(picker->data,
		                 rgb_of(text) < 0 && is_list(picker, text) ? "colors" : "color",
		                 text, CHANGE_STEP);
}

void color_picker_set_palettes(GtkWidget *root, GArray *palettes)
{
	struct color_picker *picker = panel_state(root);

	if (!records_update(&picker->palettes, palettes))
		return;
	tiles_clear(picker->palette_tiles);
	for (size_t i = 0; i < palettes->len; i++) {
		const struct record *palette = records_at(palettes, i);
		const char *description = record_text(palette, "description");
		g_autofree const char **words = record_words(palette, "colors");
		g_autofree char *colors = g_strjoinv(" ", (char **)words);
		g_autofree char *hint =
			g_strjoin(": ", palette->name, *description ? description : NULL, NULL);

		gtk_widget_set_tooltip_text(tiles_add(picker->palette_tiles, palette->name,
		                                      palette->name, swatch_new(colors)),
		                            hint);
	}
}

static void color_picker_free(void *data)
{
	struct color_picker *picker = data;

	g_clear_pointer(&picker->palettes, g_array_unref);
	g_free(picker->shown);
	g_free(picker);
}

GtkWidget *color_picker_new(field_callback callback, void *data)
{
	struct color_picker *picker = g_new(struct color_picker, 1);
	const unsigned count = G_N_ELEMENTS(presets);

	*picker = (struct color_picker){
		.presets = tiles_new("presets", count, count, on_preset, picker),
		.palette_tiles =
			tiles_new("palettes", PALETTE_COLUMNS, PALETTE_COLUMNS, on_palette, picker),
		.hue = slider_new(0, 360, 3),
		.entry = entry_new(),
		.callback = callback,
		.data = data,
	};
	for (size_t i = 0; i < count; i++)
		gtk_widget_set_tooltip_text(tiles_add(picker->presets, presets[i].color,
		                                      presets[i].name,
		                                      swatch_new(presets[i].color)),
		                            presets[i].name);
	g_object_set(picker->entry, "placeholder-text", "teal, #f80", "max-width-chars", 11,
	             "hexpand", FALSE, NULL);
	gtk_widget_add_css_class(picker->hue, "hue");
	gtk_scale_set_has_origin(GTK_SCALE(picker->hue), FALSE);
	widget_set_accessible_name(picker->hue, "Hue");
	widget_set_accessible_name(picker->palette_tiles, "Palettes");
	g_signal_connect_swapped(picker->hue, "value-changed", G_CALLBACK(on_hue), picker);
	g_signal_connect_swapped(picker->entry, "activate", G_CALLBACK(on_entry), picker);

	GtkWidget *caption = caption_new("_Colour", picker->entry);
	GtkWidget *row = row_new(4, caption, picker->hue, picker->entry, NULL);
	GtkWidget *root = column_new(4, row, picker->presets, picker->palette_tiles, NULL);

	gtk_widget_remove_css_class(caption, "strong");
	gtk_widget_add_css_class(row, "field");
	panel_attach(root, picker, color_picker_free);
	return root;
}
