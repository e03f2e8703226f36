#include "clients/applet/stage/stage.h"

#include <math.h>

/* In pitches. */
#define MARGIN 1.0
#define LENS_RADIUS 0.29
#define RING_RADIUS 0.43
#define HALO_RADIUS 1.3
#define NAME_ROOM 1.4 /* a chip's name that is higher would cover the LEDs above it */

/* In pixels. */
#define MAX_PITCH 64
#define LEAST_MARGIN 10
#define LEAST_DETAILED_PITCH 9 /* smaller lamps have no core, and no room for a ring */
#define LEAST_REACH 8          /* of a click */

/* How much of a mask shows at a distance from its centre, in pixels. */
typedef double (*profile)(double distance, double pitch);

static double halo_at(double distance, double pitch)
{
	return 0.95 * pow(fmax(1 - distance / (HALO_RADIUS * pitch), 0), 3.2);
}

static double lens_at(double distance, double pitch)
{
	return fmax(LENS_RADIUS * pitch, 1.1) - distance + 0.5;
}

static double core_at(double distance, double pitch)
{
	return 1.1 - distance / (0.75 * LENS_RADIUS * pitch);
}

static double ring_at(double distance, double pitch)
{
	return fmax(pitch / 45, 0.6) + 0.5 - fabs(distance - RING_RADIUS * pitch);
}

static void make_mask(cairo_surface_t **mask, profile cover, double pitches, double pitch)
{
	int radius = (int)ceil(pitches * pitch) + 2;

	cairo_surface_destroy(*mask);
	*mask = cairo_image_surface_create(CAIRO_FORMAT_A8, 2 * radius + 1, 2 * radius + 1);

	uint8_t *row = cairo_image_surface_get_data(*mask);

	for (int y = -radius; y <= radius; y++, row += cairo_image_surface_get_stride(*mask))
		for (int x = -radius; x <= radius; x++) {
			double share = cover(hypot(x, y), pitch);

			row[x + radius] = (uint8_t)lround(255 * CLAMP(share, 0, 1));
		}
	cairo_surface_mark_dirty(*mask);
}

static double fit(double room, double pitches)
{
	return fmin(room / (pitches + 2 * MARGIN),
	            fmax(room - 2 * LEAST_MARGIN, 1) / fmax(pitches, 1));
}

static void scale_to_size(struct stage *stage, int width, int height, int scale)
{
	const struct arrangement *all = &stage->arrangement;
	double pitch = fmin(fmin(fit(width, all->width), fit(height, all->height)), MAX_PITCH);

	stage->pitch = pitch = pitch > 3 ? floor(pitch) : pitch;
	stage->left = round((width - all->width * pitch) / 2);
	stage->top = round((height - all->height * pitch) / 2);
	if (stage->mask_pitch != pitch * scale) {
		stage->mask_pitch = pitch * scale;
		make_mask(&stage->halo, halo_at, HALO_RADIUS, stage->mask_pitch);
		make_mask(&stage->lens, lens_at, LENS_RADIUS, stage->mask_pitch);
		make_mask(&stage->core, core_at, LENS_RADIUS, stage->mask_pitch);
		make_mask(&stage->ring, ring_at, RING_RADIUS, stage->mask_pitch);
	}
	cairo_surface_destroy(stage->picture);
	stage->picture =
		cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width * scale, height * scale);
}

struct lamp stage_lamp(const struct stage *stage, size_t led)
{
	struct lamp lamp = stage->arrangement.lamps[led];

	lamp.x = stage->left + lamp.x * stage->pitch;
	lamp.y = stage->top + lamp.y * stage->pitch;
	return lamp;
}

static void stamp(const struct stage *stage, cairo_t *cr, cairo_surface_t *mask, size_t led)
{
	struct lamp lamp = stage_lamp(stage, led);
	double scale = stage->mask_pitch / stage->pitch;
	int radius = cairo_image_surface_get_width(mask) / 2;

	cairo_mask_surface(cr, mask, round(lamp.x * scale) - radius,
	                   round(lamp.y * scale) - radius);
}

/* A lens that is grey while dark, and whitens at its centre as a bright LED does to the eye. */
static void draw_lamp(const struct stage *stage, cairo_t *cr, size_t led, const uint8_t *rgb)
{
	double level = MAX(rgb[0], MAX(rgb[1], rgb[2])) / 255.0, grey = 0.17 * (1 - level);
	bool detailed = stage->pitch >= LEAST_DETAILED_PITCH;

	cairo_set_source_rgb(cr, rgb[0] / 255.0 + grey, rgb[1] / 255.0 + grey,
	                     rgb[2] / 255.0 + 1.2 * grey);
	stamp(stage, cr, stage->lens, led);
	if (detailed && level > 0.2) {
		cairo_set_source_rgba(cr, 1, 1, 1, 0.7 * level * level);
		stamp(stage, cr, stage->core, led);
	}
	if (detailed && stage->chosen[led]) {
		cairo_set_source_rgba(cr, 1, 1, 1, 0.85);
		stamp(stage, cr, stage->ring, led);
	}
}

/* Behind the chosen lamps, where they are too small for rings. */
static void draw_patches(const struct stage *stage, cairo_t *cr)
{
	double scale = stage->mask_pitch / stage->pitch,
	       side = fmax(ceil(stage->mask_pitch), 7 * scale);

	cairo_set_source_rgb(cr, 0.2, 0.33, 0.55);
	for (size_t i = 0; i < stage->leds->len; i++) {
		struct lamp lamp = stage_lamp(stage, i);

		if (!stage->chosen[i])
			continue;
		cairo_rectangle(cr, round(lamp.x * scale) - floor(side / 2),
		                round(lamp.y * scale) - floor(side / 2), side, side);
		cairo_fill(cr);
	}
}

static void draw_lamps(const struct stage *stage, const uint8_t *light)
{
	static const uint8_t black[3];
	cairo_t *cr = cairo_create(stage->picture);

	cairo_set_source_rgb(cr, 0x10 / 255.0, 0x12 / 255.0, 0x18 / 255.0);
	cairo_paint(cr);
	if (stage->pitch < LEAST_DETAILED_PITCH)
		draw_patches(stage, cr);
	cairo_set_operator(cr, CAIRO_OPERATOR_ADD);
	for (size_t i = 0; light && i < stage->leds->len; i++) {
		const uint8_t *rgb = light + 3 * i;

		cairo_set_source_rgb(cr, rgb[0] / 255.0, rgb[1] / 255.0, rgb[2] / 255.0);
		if (rgb[0] || rgb[1] || rgb[2])
			stamp(stage, cr, stage->halo, i);
	}
	cairo_set_operator(cr, CAIRO_OPERATOR_OVER);
	for (size_t i = 0; i < stage->leds->len; i++)
		draw_lamp(stage, cr, i, light ? light + 3 * i : black);
	cairo_destroy(cr);
}

static void draw_chip_name(const struct stage *stage, GtkWidget *widget, cairo_t *cr, size_t led)
{
	g_autoptr(PangoLayout) text = gtk_widget_create_pango_layout(
		widget, record_text(records_at(stage->leds, led), "chip"));
	struct lamp lamp = stage_lamp(stage, led);
	int height;

	pango_layout_get_pixel_size(text, NULL, &height);
	if (height > NAME_ROOM * stage->pitch || lamp.y - 0.45 * stage->pitch < height)
		return;
	cairo_set_source_rgba(cr, 1, 1, 1, 0.6);
	cairo_move_to(cr, lamp.x - LENS_RADIUS * stage->pitch,
	              lamp.y - 0.45 * stage->pitch - height);
	pango_cairo_show_layout(cr, text);
}

void stage_draw(struct stage *stage, GtkWidget *widget, cairo_t *cr, const uint8_t *light)
{
	int scale = gtk_widget_get_scale_factor(widget);

	scale_to_size(stage, gtk_widget_get_width(widget), gtk_widget_get_height(widget), scale);
	draw_lamps(stage, light);
	cairo_surface_set_device_scale(stage->picture, scale, scale);
	cairo_set_source_surface(cr, stage->picture, 0, 0);
	cairo_paint(cr);
	for (size_t i = 0; i < stage->leds->len; i++)
		if (stage->arrangement.lamps[i].opens_block)
			draw_chip_name(stage, widget, cr, i);
}

size_t stage_led_at(const struct stage *stage, double x, double y)
{
	double nearest = fmax(0.71 * stage->pitch, LEAST_REACH); /* to the corner of its square */
	size_t found = NO_LED;

	for (size_t i = 0; i < stage->leds->len; i++) {
		struct lamp lamp = stage_lamp(stage, i);
		double distance = hypot(lamp.x - x, lamp.y - y);

		if (distance < nearest) {
			nearest = distance;
			found = i;
		}
	}
	return found;
}

size_t stage_neighbour(const struct stage *stage, size_t led, int right, int down)
{
	const struct lamp *lamps = stage->arrangement.lamps;
	double best = INFINITY;
	size_t found = led;

	for (size_t i = 0; i < stage->leds->len; i++) {
		double x = lamps[i].x - lamps[led].x, y = lamps[i].y - lamps[led].y;
		double ahead = x * right + y * down, cost = ahead + 3 * fabs(x * down - y * right);

		if (ahead > 0.01 && cost < best) {
			best = cost;
			found = i;
		}
	}
	return found;
}

bool stage_set_leds(struct stage *stage, GArray *leds)
{
	if (!records_update(&stage->leds, leds))
		return false;
	g_free(stage->arrangement.lamps);
	g_free(stage->chosen);
	stage->arrangement = arrange(leds);
	stage->chosen = g_new0(bool, leds->len);
	return true;
}

void stage_clear(struct stage *stage)
{
	cairo_surface_t *surfaces[] = { stage->picture, stage->halo, stage->lens, stage->core,
		                        stage->ring };

	for (size_t i = 0; i < G_N_ELEMENTS(surfaces); i++)
		cairo_surface_destroy(surfaces[i]);
	g_clear_pointer(&stage->leds, g_array_unref);
	g_free(stage->arrangement.lamps);
	g_free(stage->chosen);
}
