/* The sound that the daemon hears: its level and its bands, or why there is none. */
#include <math.h>

#include "clients/applet/window/panels.h"
#include "clients/applet/window/poller.h"

#define BANDS 16
#define BAR_PITCH 6
#define BAR_WIDTH 4
#define BARS_HEIGHT 24

struct meter {
	Remote *remote;
	struct poller *poller;
	GtkWidget *bars, *level, *detail;
	double bands[BANDS];
};

static void draw_bands(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width G_GNUC_UNUSED,
                       int height, void *data)
{
	const struct meter *meter = data;

	for (int i = 0; i < BANDS; i++) {
		double lit = round(meter->bands[i] * height);

		cairo_set_source_rgba(cr, 0.5, 0.5, 0.5, 0.18);
		cairo_rectangle(cr, i * BAR_PITCH, 0, BAR_WIDTH, height - lit);
		cairo_fill(cr);
		cairo_set_source_rgb(cr, 0.18, 0.76, 0.49);
		cairo_rectangle(cr, i * BAR_PITCH, height - lit, BAR_WIDTH, lit);
		cairo_fill(cr);
	}
}

static double level_of(GVariant *levels, const char *name)
{
	double level;

	return g_variant_lookup(levels, name, "d", &level) ? CLAMP(level, 0, 1) : 0;
}

static void on_levels(void *data, GVariant *levels)
{
	struct meter *meter = data;

	for (int i = 0; i < BANDS; i++) {
		g_autofree char *name = g_strdup_printf("band-%d", i + 1);

		meter->bands[i] = level_of(levels, name);
	}
	gtk_widget_queue_draw(meter->bars);
	gtk_level_bar_set_value(GTK_LEVEL_BAR(meter->level), level_of(levels, "level"));
}

static const char *text_of(Remote *remote, const char *property)
{
	GVariant *value = mirror_value(remote_mirror(remote), property);

	return value ? g_variant_get_string(value, NULL) : "";
}

static void refresh(struct meter *meter)
{
	const char *detail = text_of(meter->remote, "AudioDetail");

	if (!*detail)
		detail = text_of(meter->remote, "AudioState");
	gtk_label_set_text(GTK_LABEL(meter->detail), detail);
	gtk_widget_set_tooltip_text(meter->detail, detail);
}

static void meter_free(void *data)
{
	struct meter *meter = data;

	poller_free(meter->poller);
	g_free(meter);
}

GtkWidget *meter_new(Remote *remote)
{
	struct meter *meter = g_new(struct meter, 1);

	*meter = (struct meter){
		.remote = remote,
		.bars = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", BANDS * BAR_PITCH,
		                     "content-height", BARS_HEIGHT, "valign", GTK_ALIGN_CENTER,
		                     NULL),
		.level = gtk_level_bar_new(),
		.detail = detail_new(""),
	};
	meter->poller = poller_new(remote, meter->bars, "GetLevels", NULL, on_levels, meter);
	gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(meter->bars), draw_bands, meter, NULL);
	gtk_level_bar_remove_offset_value(GTK_LEVEL_BAR(meter->level), GTK_LEVEL_BAR_OFFSET_LOW);
	gtk_level_bar_remove_offset_value(GTK_LEVEL_BAR(meter->level), GTK_LEVEL_BAR_OFFSET_HIGH);
	widget_set_accessible_name(meter->level, "Sound level");
	g_object_set(meter->detail, "lines", 2, "ellipsize", PANGO_ELLIPSIZE_END, NULL);

	GtkWidget *middle = column_new(4, meter->detail, meter->level, NULL);
	GtkWidget *root = column_new(6, caption_new("Sound", NULL),
	                             card_new(row_new(14, middle, meter->bars, NULL)), NULL);

	g_object_set(middle, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
	panel_attach(root, meter, meter_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
