#include "clients/applet/color-picker.h"

#include <math.h>

#include "clients/applet/swatch.h"
#include "lib/value/color-value.h"

#define SWATCH_SIZE 22

static const struct {
	const char *name, *color;
} presets[] = {
	{ "White", "white" },    { "Warm white", "2700K" }, { "Red", "red" },
	{ "Orange", "#ff8000" }, { "Yellow", "yellow" },    { "Green", "lime" },
	{ "Cyan", "cyan" },      { "Blue", "blue" },        { "Violet", "#8000ff" },
	{ "Pink", "#ff2080" },
};

struct color_picker {
	GtkWidget *buttons[G_N_ELEMENTS(presets)], *hue, *entry, *reset;
	char *shown;
	bool showing;
	color_callback callback;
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

void color_picker_show(GtkWidget *root, const char *color, bool own)
{
	struct color_picker *picker = panel_state(root);
	int rgb = rgb_of(color);

	gtk_widget_set_sensitive(picker->reset, !own);
	if (g_strcmp0(color, picker->shown) == 0 || (color && rgb < 0))
		return; /* so that what the user is typing, or has mistyped, stays */
	g_free(picker->shown);
	picker->shown = g_strdup(color);

	picker->showing = true;
	for (size_t i = 0; i < G_N_ELEMENTS(presets); i++)
		widget_set_current(picker->buttons[i], rgb == rgb_of(presets[i].color));
	if (rgb >= 0)
		show_hue(picker, rgb);
	gtk_editable_set_text(GTK_EDITABLE(picker->entry), color ?: "");
	picker->showing = false;
}

static void on_preset(struct color_picker *picker, GtkWidget *button)
{
	for (size_t i = 0; i < G_N_ELEMENTS(presets); i++)
		if (picker->buttons[i] == button)
			picker->callback(picker->data, presets[i].color);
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

	picker->callback(picker->data, text);
}

/* Text that is no colour goes to the daemon too, whose refusal says what would do. */
static void on_entry(struct color_picker *picker)
{
	g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(picker->entry)));

	picker->callback(picker->data, *g_strstrip(text) ? text : NULL);
}

static void on_reset(struct color_picker *picker)
{
	picker->callback(picker->data, NULL);
}

static GtkWidget *make_presets(struct color_picker *picker)
{
	GtkWidget *row = row_new(0, NULL);

	for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
		GtkWidget *button = gtk_button_new();

		gtk_button_set_child(GTK_BUTTON(button), swatch_new(presets[i].color, SWATCH_SIZE));
		gtk_widget_add_css_class(button, "preset");
		gtk_widget_set_hexpand(button, TRUE);
		gtk_widget_set_halign(button, GTK_ALIGN_CENTER);
		gtk_widget_set_tooltip_text(button, presets[i].name);
		widget_set_accessible_name(button, presets[i].name);
		g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_preset), picker);
		gtk_box_append(GTK_BOX(row), button);
		picker->buttons[i] = button;
	}
	return row;
}

static void color_picker_free(void *data)
{
	struct color_picker *picker = data;

	g_free(picker->shown);
	g_free(picker);
}

GtkWidget *color_picker_new(color_callback callback, void *data)
{
	struct color_picker *picker = g_new(struct color_picker, 1);

	*picker = (struct color_picker){
		.hue = slider_new(0, 360, 3),
		.entry = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", "teal, #f80, 2700K",
		                      "width-chars", 10, "hexpand", TRUE, NULL),
		.reset = icon_button_new("edit-undo-symbolic", "The effect’s own colours"),
		.callback = callback,
		.data = data,
	};
	gtk_widget_add_css_class(picker->hue, "hue");
	gtk_scale_set_has_origin(GTK_SCALE(picker->hue), FALSE);
	widget_set_accessible_name(picker->hue, "Hue");
	g_signal_connect_swapped(picker->hue, "value-changed", G_CALLBACK(on_hue), picker);
	g_signal_connect_swapped(picker->entry, "activate", G_CALLBACK(on_entry), picker);
	g_signal_connect_swapped(picker->reset, "clicked", G_CALLBACK(on_reset), picker);

	GtkWidget *caption = caption_new("_Colour", picker->entry);
	GtkWidget *root = column_new(6, row_new(8, caption, picker->entry, picker->reset, NULL),
	                             make_presets(picker), picker->hue, NULL);

	gtk_widget_set_margin_end(caption, 6);
	panel_attach(root, picker, color_picker_free);
	return root;
}
