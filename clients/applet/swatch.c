#include "clients/applet/swatch.h"

#include "lib/value/color-value.h"

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width, int height, void *data)
{
	const struct palette *palette = data;
	double x = width / 2.0, y = height / 2.0, radius = MIN(x, y) - 0.5;

	/* Each slice runs to the end and is covered by the next, which leaves no seams. */
	for (size_t i = 0; i < palette->count; i++) {
		struct color color = palette->stops[i].color;

		cairo_move_to(cr, x, y);
		cairo_arc(cr, x, y, radius, (2.0 * (double)i / (double)palette->count - 0.5) * G_PI,
		          1.5 * G_PI);
		cairo_set_source_rgb(cr, color.r, color.g, color.b);
		cairo_fill(cr);
	}
	cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
	cairo_set_source_rgba(cr, 0.3, 0.3, 0.3, 0.45);
	cairo_set_line_width(cr, 1);
	cairo_stroke(cr);
}

static void palette_free(void *data)
{
	struct palette *palette = data;

	free(palette->stops);
	g_free(palette);
}

GtkWidget *swatch_new(const char *colors, int size)
{
	struct palette *palette = g_new0(struct palette, 1);
	GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", size,
	                               "content-height", size, "valign", GTK_ALIGN_CENTER, NULL);
	struct problem unused;

	if (palette_parse(colors, PALETTE_COLORS, palette, &unused) < 0 &&
	    palette_parse(colors, PALETTE_KEYS, palette, &unused) < 0)
		*palette = (struct palette){ 0 };
	gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, palette, palette_free);
	return area;
}
