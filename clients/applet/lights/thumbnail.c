#include "clients/applet/lights/thumbnail.h"

#include "clients/applet/window/widgets.h"
#include "lib/effects/made-up-sound.h"

#define COLUMNS 16
#define ROWS 7
#define COUNT ((size_t)COLUMNS * ROWS)
#define PITCH 6 /* pixels */
#define MARGIN 4
#define POSTER_STEP (170 * USEC_PER_MSEC)
#define POSTER_STEPS 12
#define LONGEST_TURN (15 * USEC_PER_SEC)
#define HASTENED_TURN (5 * USEC_PER_SEC)

struct thumbnail {
	struct effect_config config;
	bool is_known;
	int64_t haste; /* nobody would wait for a sunrise */
	struct layout layout;
	struct moment moment;
	uint32_t pixels[COUNT];
};

/* Going forward through a matrix row by row would not show how the effect looks on a strip. */
static void lay_out(struct thumbnail *thumbnail)
{
	struct effect *effect = &thumbnail->config.effect;
	struct point points[COUNT];

	for (size_t y = 0; y < ROWS; y++)
		for (size_t x = 0; x < COLUMNS; x++)
			points[y * COLUMNS + x] = (struct point){ (float)x, (float)y };
	if (effect->direction == DIRECTION_FORWARD)
		effect->direction = DIRECTION_RIGHT;
	if (effect->direction == DIRECTION_BACKWARD)
		effect->direction = DIRECTION_LEFT;
	effect->repeat = 0;
	effect_lay_out(effect, &thumbnail->layout, points, COUNT);
}

/* Returns how bright the picture is. */
static unsigned render(struct thumbnail *thumbnail, usec_t time)
{
	struct color colors[COUNT];
	unsigned sum = 0;

	render_to_made_up_sound(&thumbnail->config.effect, &thumbnail->layout, &thumbnail->moment,
	                        time * thumbnail->haste, colors);
	for (size_t i = 0; i < COUNT; i++) {
		uint8_t rgb[3];

		color_to_bytes(colors[i], rgb);
		thumbnail->pixels[i] = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
		sum += (unsigned)(rgb[0] + rgb[1] + rgb[2]);
	}
	return sum;
}

static void render_poster(struct thumbnail *thumbnail)
{
	unsigned brightest = 0;
	usec_t best = 0;

	for (usec_t time = 0; time < POSTER_STEPS * POSTER_STEP; time += POSTER_STEP) {
		unsigned brightness = render(thumbnail, time);

		best = brightness > brightest ? time : best;
		brightest = MAX(brightest, brightness);
	}
	thumbnail->moment = (struct moment){ 0 };
	(void)render(thumbnail, best);
	thumbnail->moment = (struct moment){ 0 };
}

/* The board between the lamps, which lets a little of their light through. All share one. */
static cairo_surface_t *board_for(int scale)
{
	static cairo_surface_t *board;
	static int board_scale;

	if (scale == board_scale)
		return board;
	cairo_surface_destroy(board);
	board_scale = scale;
	board = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, COLUMNS * PITCH * scale,
	                                   ROWS * PITCH * scale);
	cairo_surface_set_device_scale(board, scale, scale);

	cairo_t *cr = cairo_create(board);

	cairo_set_source_rgba(cr, 0x10 / 255.0, 0x12 / 255.0, 0x18 / 255.0, 0.72);
	cairo_paint(cr);
	for (int y = 0; y < ROWS; y++)
		for (int x = 0; x < COLUMNS; x++) {
			cairo_new_sub_path(cr);
			cairo_arc(cr, (x + 0.5) * PITCH, (y + 0.5) * PITCH, 0.38 * PITCH, 0,
			          2 * G_PI);
		}
	cairo_set_operator(cr, CAIRO_OPERATOR_SOURCE);
	cairo_set_source_rgba(cr, 1, 1, 1, 0.13);
	cairo_fill(cr);
	cairo_destroy(cr);
	return board;
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height G_GNUC_UNUSED, void *data)
{
	struct thumbnail *thumbnail = data;
	cairo_surface_t *picture = cairo_image_surface_create(CAIRO_FORMAT_RGB24, COLUMNS, ROWS);
	int left = (width - COLUMNS * PITCH) / 2;

	memcpy(cairo_image_surface_get_data(picture), thumbnail->pixels, sizeof(thumbnail->pixels));
	cairo_surface_mark_dirty(picture);
	cairo_translate(cr, left, MARGIN);
	cairo_save(cr);
	cairo_scale(cr, PITCH, PITCH);
	cairo_set_source_surface(cr, picture, 0, 0);
	cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
	cairo_paint(cr);
	cairo_restore(cr);
	cairo_set_source_surface(cr, board_for(gtk_widget_get_scale_factor(GTK_WIDGET(area))), 0,
	                         0);
	cairo_paint(cr);
	cairo_surface_destroy(picture);
}

void thumbnail_advance(GtkWidget *area, usec_t time)
{
	struct thumbnail *thumbnail = panel_state(area);

	if (!thumbnail->is_known)
		return;
	(void)render(thumbnail, time);
	gtk_widget_queue_draw(area);
}

static void thumbnail_free(void *data)
{
	struct thumbnail *thumbnail = data;

	layout_clear(&thumbnail->layout);
	effect_config_clear(&thumbnail->config);
	g_free(thumbnail);
}

GtkWidget *thumbnail_new(const struct library *library, const char *effect)
{
	struct thumbnail *thumbnail = g_new0(struct thumbnail, 1);
	GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width",
	                               COLUMNS * PITCH + 2 * MARGIN, "content-height",
	                               ROWS * PITCH + 2 * MARGIN, "halign", GTK_ALIGN_CENTER, NULL);

	thumbnail->is_known =
		library_make(library, effect, &(struct props){ 0 }, &thumbnail->config);
	if (thumbnail->is_known) {
		usec_t turn = effect_cycle(&thumbnail->config.effect);

		thumbnail->haste =
			turn > LONGEST_TURN && turn != USEC_NEVER ? turn / HASTENED_TURN : 1;
		lay_out(thumbnail);
		render_poster(thumbnail);
	}
	gtk_widget_add_css_class(area, "thumbnail");
	gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, thumbnail, NULL);
	panel_attach(area, thumbnail, thumbnail_free);
	return area;
}
