#include "clients/applet/lights/gallery.h"

#include "clients/applet/lights/thumbnail.h"

#define FRAME_MSEC 50
#define MARGIN 5 /* around the tiles, as in the style sheet */

struct gallery {
	Remote *remote;
	GtkWidget *scroller, *tiles;
	GtkWidget *marked; /* a tile, or NULL */
	struct library *library;
	GPtrArray *thumbnails;
	int64_t start;
	unsigned timer, scroll_tick;
	bool laid_out;
};

static bool should_move(const struct gallery *gallery)
{
	gboolean animations;

	g_object_get(gtk_widget_get_settings(gallery->scroller), "gtk-enable-animations",
	             &animations, NULL);
	return animations && gtk_widget_get_mapped(gallery->scroller) &&
	       mirror_is_watched(remote_mirror(gallery->remote));
}

static gboolean on_frame(void *data)
{
	struct gallery *gallery = data;
	float height = (float)gtk_widget_get_height(gallery->scroller);
	usec_t time = g_get_monotonic_time() - gallery->start;
	graphene_rect_t bounds;

	if (!should_move(gallery)) {
		gallery->timer = 0;
		return G_SOURCE_REMOVE;
	}
	for (size_t i = 0; i < gallery->thumbnails->len; i++)
		if (gtk_widget_compute_bounds(gallery->thumbnails->pdata[i], gallery->scroller,
		                              &bounds) &&
		    bounds.origin.y < height && bounds.origin.y + bounds.size.height > 0)
			thumbnail_advance(gallery->thumbnails->pdata[i], time);
	return G_SOURCE_CONTINUE;
}

/* Below drawing and input, so that a slow machine drops frames and stays usable. */
static void start_moving(struct gallery *gallery)
{
	if (!gallery->timer && should_move(gallery))
		gallery->timer = g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, FRAME_MSEC, on_frame,
		                                    gallery, NULL);
}

static void add_effect(struct gallery *gallery, const struct record *effect)
{
	GtkWidget *thumbnail = thumbnail_new(gallery->library, effect->name);
	GtkWidget *name = label_new(effect->name, NULL);
	GtkWidget *caption = row_new(4, name, NULL);
	GtkWidget *tile = tiles_add(gallery->tiles, effect->name, effect->name,
	                            column_new(2, thumbnail, caption, NULL));

	gtk_label_set_max_width_chars(GTK_LABEL(name), 10);
	gtk_widget_set_halign(caption, GTK_ALIGN_CENTER);
	gtk_widget_set_tooltip_text(tile, *record_text(effect, "description")
	                                          ? record_text(effect, "description")
	                                          : effect->name);
	g_ptr_array_add(gallery->thumbnails, thumbnail);
	if (record_flag(effect, "audio")) {
		GtkWidget *icon =
			g_object_new(GTK_TYPE_IMAGE, "icon-name", "audio-volume-high-symbolic",
		                     "pixel-size", 12, NULL);

		gtk_widget_add_css_class(icon, "detail");
		widget_set_accessible_name(icon, "Follows the sound");
		gtk_box_append(GTK_BOX(caption), icon);
	}
}

/* The steady light comes first, then the configuration's own effects, then the shipped ones. */
static int shelf_of(const struct record *effect)
{
	unsigned rank = 0;

	g_variant_lookup(effect->fields, "rank", "u", &rank);
	return g_str_equal(effect->name, STEADY_EFFECT) ? 0 : rank > 0 ? 1 : 2;
}

static void fill(struct gallery *gallery, const GArray *effects)
{
	g_ptr_array_set_size(gallery->thumbnails, 0);
	tiles_clear(gallery->tiles);
	gallery->marked = NULL;
	gallery->laid_out = false;
	for (int shelf = 0; shelf <= 2; shelf++)
		for (size_t i = 0; i < effects->len; i++)
			if (shelf_of(records_at(effects, i)) == shelf)
				add_effect(gallery, records_at(effects, i));
}

static void refresh(struct gallery *gallery)
{
	GArray *effects = remote_list(gallery->remote, "Effects");

	if (library_update(&gallery->library, effects, remote_list(gallery->remote, "Palettes")))
		fill(gallery, effects);
	start_moving(gallery);
}

/* New tiles have no place until a frame has been laid out. */
static gboolean scroll_to_marked(GtkWidget *scroller, GdkFrameClock *clock G_GNUC_UNUSED,
                                 void *data)
{
	struct gallery *gallery = data;
	graphene_rect_t bounds;

	if (!gallery->laid_out) {
		gallery->laid_out = true;
		return G_SOURCE_CONTINUE;
	}
	if (gallery->marked && gtk_widget_compute_bounds(gallery->marked, gallery->tiles, &bounds))
		gtk_adjustment_clamp_page(
			gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller)),
			bounds.origin.y, bounds.origin.y + bounds.size.height + 2 * MARGIN);
	gallery->scroll_tick = 0;
	return G_SOURCE_REMOVE;
}

void gallery_mark(GtkWidget *root, const char *effect)
{
	struct gallery *gallery = panel_state(root);
	GtkWidget *tile = tiles_mark(gallery->tiles, effect);

	if (tile && tile != gallery->marked && !gallery->scroll_tick)
		gallery->scroll_tick = gtk_widget_add_tick_callback(
			gallery->scroller, scroll_to_marked, gallery, NULL);
	gallery->marked = tile;
}

static void gallery_free(void *data)
{
	struct gallery *gallery = data;

	g_clear_handle_id(&gallery->timer, g_source_remove);
	g_clear_pointer(&gallery->library, library_free);
	g_ptr_array_unref(gallery->thumbnails);
	g_free(gallery);
}

GtkWidget *gallery_new(Remote *remote, text_callback callback, void *data)
{
	struct gallery *gallery = g_new(struct gallery, 1);
	GtkWidget *tiles = tiles_new("gallery", 2, 16, callback, data);

	*gallery = (struct gallery){
		.remote = remote,
		.tiles = tiles,
		.scroller = scroller_new(tiles, GTK_POLICY_NEVER),
		.thumbnails = g_ptr_array_new(),
		.start = g_get_monotonic_time(),
	};
	gtk_widget_add_css_class(gallery->scroller, "card");
	gtk_widget_set_overflow(gallery->scroller, GTK_OVERFLOW_HIDDEN);

	GtkWidget *root = column_new(6, caption_new("_Effects", tiles), gallery->scroller, NULL);

	g_signal_connect_data(gallery->scroller, "map", G_CALLBACK(start_moving), gallery, NULL,
	                      G_CONNECT_SWAPPED | G_CONNECT_AFTER);
	panel_attach(root, gallery, gallery_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
