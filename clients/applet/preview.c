/* The LEDs as they shine now, on a dark stage. Those of the chosen zone have a ring. */
#include <math.h>

#include "clients/applet/arrange.h"
#include "clients/applet/panels.h"
#include "clients/applet/poller.h"

/* In pitches. */
#define MARGIN 1.2
#define LAMP_RADIUS 0.27
#define RING_RADIUS 0.41
#define HALO_RADIUS 1.35
#define NAME_ROOM 1.4 /* a chip's name that is higher would cover the LEDs above it */

#define MAX_PITCH 64 /* pixels */
#define HALO_STOPS 12

struct preview {
	Remote *remote;
	GtkWidget *area, *zone_picker;
	struct poller *poller;
	GVariant *described, *light;
	GArray *leds;
	struct arrangement arrangement;
	bool *ringed;
	double pitch, left, top; /* as last drawn */
	cairo_surface_t *halo;   /* a mask for that pitch */
};

/* Working out a gradient for every LED in every frame would cost several times as much. */
static cairo_surface_t *make_halo(double pitch)
{
	int radius = (int)ceil(HALO_RADIUS * pitch);
	cairo_surface_t *halo = cairo_image_surface_create(CAIRO_FORMAT_A8, 2 * radius, 2 * radius);
	cairo_pattern_t *fade =
		cairo_pattern_create_radial(radius, radius, 0, radius, radius, radius);
	cairo_t *cr = cairo_create(halo);

	for (int i = 0; i <= HALO_STOPS; i++) {
		double out = (double)i / HALO_STOPS;

		cairo_pattern_add_color_stop_rgba(fade, out, 0, 0, 0, 0.95 * pow(1 - out, 3.2));
	}
	cairo_set_source(cr, fade);
	cairo_paint(cr);
	cairo_destroy(cr);
	cairo_pattern_destroy(fade);
	return halo;
}

static void scale_to_size(struct preview *preview, int width, int height)
{
	const struct arrangement *all = &preview->arrangement;
	double pitch = fmin(width / (all->width + 2 * MARGIN), height / (all->height + 2 * MARGIN));

	pitch = CLAMP(floor(pitch), 2, MAX_PITCH);
	if (pitch != preview->pitch) {
		cairo_surface_destroy(preview->halo);
		preview->halo = make_halo(pitch);
	}
	preview->pitch = pitch;
	preview->left = round((width - all->width * pitch) / 2);
	preview->top = round((height - all->height * pitch) / 2);
}

static struct lamp in_pixels(const struct preview *preview, size_t led)
{
	struct lamp lamp = preview->arrangement.lamps[led];

	lamp.x = preview->left + lamp.x * preview->pitch;
	lamp.y = preview->top + lamp.y * preview->pitch;
	return lamp;
}

/* Black if the light is still that of another board. */
static GdkRGBA light_of(const struct preview *preview, size_t led)
{
	if (!preview->light || g_variant_get_size(preview->light) != 3 * preview->leds->len)
		return (GdkRGBA){ 0, 0, 0, 1 };

	const uint8_t *rgb = (const uint8_t *)g_variant_get_data(preview->light) + 3 * led;

	return (GdkRGBA){ rgb[0] / 255.0F, rgb[1] / 255.0F, rgb[2] / 255.0F, 1 };
}

static void draw_halo(const struct preview *preview, cairo_t *cr, size_t led)
{
	double radius = cairo_image_surface_get_width(preview->halo) / 2.0;
	struct lamp lamp = in_pixels(preview, led);
	GdkRGBA light = light_of(preview, led);

	if (light.red + light.green + light.blue == 0)
		return;
	gdk_cairo_set_source_rgba(cr, &light);
	cairo_mask_surface(cr, preview->halo, round(lamp.x - radius), round(lamp.y - radius));
}

static void circle(cairo_t *cr, struct lamp lamp, double radius)
{
	cairo_new_path(cr);
	cairo_arc(cr, lamp.x, lamp.y, radius, 0, 2 * G_PI);
}

/* A lens that is grey while dark, and whitens at its centre as a bright LED does to the eye. */
static void draw_lamp(const struct preview *preview, cairo_t *cr, size_t led)
{
	struct lamp lamp = in_pixels(preview, led);
	GdkRGBA light = light_of(preview, led);
	double radius = LAMP_RADIUS * preview->pitch;
	double level = fmaxf(light.red, fmaxf(light.green, light.blue));
	double grey = 0.16 * (1 - level), white = 0.7 * level * level;
	double red = light.red + grey, green = light.green + grey, blue = light.blue + 1.2 * grey;
	cairo_pattern_t *lens =
		cairo_pattern_create_radial(lamp.x, lamp.y, 0, lamp.x, lamp.y, radius);

	cairo_pattern_add_color_stop_rgb(lens, 0.1, red + (1 - red) * white,
	                                 green + (1 - green) * white, blue + (1 - blue) * white);
	cairo_pattern_add_color_stop_rgb(lens, 0.85, red, green, blue);
	cairo_set_source(cr, lens);
	circle(cr, lamp, radius);
	cairo_fill(cr);
	cairo_pattern_destroy(lens);

	if (preview->ringed[led]) {
		cairo_set_source_rgba(cr, 1, 1, 1, 0.55);
		cairo_set_line_width(cr, 1.2);
		circle(cr, lamp, RING_RADIUS * preview->pitch);
		cairo_stroke(cr);
	}
}

static void draw_chip_name(const struct preview *preview, cairo_t *cr, size_t led)
{
	g_autoptr(PangoLayout) text = gtk_widget_create_pango_layout(
		preview->area, record_text(records_at(preview->leds, led), "chip"));
	struct lamp lamp = in_pixels(preview, led);
	int height;

	pango_layout_get_pixel_size(text, NULL, &height);
	if (height > NAME_ROOM * preview->pitch)
		return;
	cairo_set_source_rgba(cr, 1, 1, 1, 0.6);
	cairo_move_to(cr, lamp.x - LAMP_RADIUS * preview->pitch,
	              lamp.y - 0.45 * preview->pitch - height);
	pango_cairo_show_layout(cr, text);
}

static void draw(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cr, int width, int height, void *data)
{
	struct preview *preview = data;

	scale_to_size(preview, width, height);
	cairo_set_operator(cr, CAIRO_OPERATOR_ADD);
	for (size_t i = 0; i < preview->leds->len; i++)
		draw_halo(preview, cr, i);
	cairo_set_operator(cr, CAIRO_OPERATOR_OVER);
	for (size_t i = 0; i < preview->leds->len; i++) {
		draw_lamp(preview, cr, i);
		if (preview->arrangement.lamps[i].opens_block)
			draw_chip_name(preview, cr, i);
	}
}

static gboolean on_tooltip(struct preview *preview, int x, int y, gboolean keyboard G_GNUC_UNUSED,
                           GtkTooltip *tooltip)
{
	for (size_t i = 0; i < preview->leds->len; i++) {
		struct lamp lamp = in_pixels(preview, i);

		if (hypot(lamp.x - x, lamp.y - y) < preview->pitch / 2) {
			gtk_tooltip_set_text(tooltip, records_at(preview->leds, i)->name);
			return TRUE;
		}
	}
	return FALSE;
}

static void on_light(void *data, GVariant *light)
{
	struct preview *preview = data;

	variant_update(&preview->light, light);
	gtk_widget_queue_draw(preview->area);
}

static void mark_zone(GtkWidget *area)
{
	struct preview *preview = panel_state(area);
	bool all = g_str_equal(zone_picker_target(preview->zone_picker), "all");

	preview->ringed = g_renew(bool, preview->ringed, preview->leds->len);
	for (size_t i = 0; i < preview->leds->len; i++)
		preview->ringed[i] = !all && zone_picker_holds(preview->zone_picker,
		                                               records_at(preview->leds, i)->name);
	gtk_widget_queue_draw(area);
}

static void refresh(struct preview *preview)
{
	IsledManager *manager = remote_manager(preview->remote);

	if (manager && variant_update(&preview->described, isled_manager_get_leds(manager))) {
		g_array_unref(preview->leds);
		g_free(preview->arrangement.lamps);
		preview->leds = records_unpack(preview->described);
		preview->arrangement = arrange(preview->leds);
	}
	mark_zone(preview->area);
}

static void preview_free(void *data)
{
	struct preview *preview = data;

	poller_free(preview->poller);
	g_array_unref(preview->leds);
	g_clear_pointer(&preview->described, g_variant_unref);
	g_clear_pointer(&preview->light, g_variant_unref);
	cairo_surface_destroy(preview->halo);
	g_free(preview->arrangement.lamps);
	g_free(preview->ringed);
	g_free(preview);
}

GtkWidget *preview_new(Remote *remote, GtkWidget *zone_picker)
{
	struct preview *preview = g_new(struct preview, 1);
	GtkWidget *area =
		g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG,
	                     "content-height", 170, "vexpand", TRUE, "hexpand", TRUE, "has-tooltip",
	                     TRUE, "overflow", GTK_OVERFLOW_HIDDEN, NULL);

	*preview = (struct preview){
		.remote = remote,
		.area = area,
		.zone_picker = zone_picker,
		.poller = poller_new(remote, area, "GetLight", g_variant_new("(s)", "all"),
		                     on_light, preview),
		.leds = records_unpack(NULL),
	};
	gtk_widget_add_css_class(area, "stage");
	widget_set_accessible_name(area, "Preview");
	gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, preview, NULL);
	g_signal_connect_swapped(area, "query-tooltip", G_CALLBACK(on_tooltip), preview);
	g_signal_connect_object(zone_picker, "notify::selected", G_CALLBACK(mark_zone), area,
	                        G_CONNECT_SWAPPED);
	panel_attach(area, preview, preview_free);
	panel_follow(area, remote, G_CALLBACK(refresh));
	return area;
}
