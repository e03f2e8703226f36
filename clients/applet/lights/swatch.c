#include "clients/applet/lights/swatch.h"

#include "lib/value/color-value.h"

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width, int height, void *data)
{
	const struct palette *palette = data;

	for (int x = 0; palette->count > 0 && x < width; x++) {
		struct color color = palette_at(palette, (float)x / (float)MAX(width - 1, 1));

		cairo_set_source_rgba(cr, color.r, color.g, color.b, 1 - color.clear);
		cairo_rectangle(cr, x, 0, 1, height);
		cairo_fill(cr);
	}
}

static void palette_free(void *data)
{
	struct palette *palette = data;

	free(palette->stops);
	g_free(palette);
}

GtkWidget *swatch_new(const char *colors)
{
	struct palette *palette = g_new0(struct palette, 1);
	GtkWidget *area =
		g_object_new(GTK_TYPE_DRAWING_AREA, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
	struct problem unused;

	if (palette_parse(colors, PALETTE_COLORS, palette, &unused) < 0)
		*palette = (struct palette){ 0 };
	gtk_widget_add_css_class(area, "swatch");
	gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, palette, palette_free);
	return area;
}
