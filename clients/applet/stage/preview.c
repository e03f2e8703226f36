/* The LEDs as they shine now. The pointer and the keyboard choose among them. */
#include <math.h>

#include "clients/applet/remote/chips.h"
#include "clients/applet/stage/stage.h"
#include "clients/applet/window/panels.h"
#include "clients/applet/window/poller.h"

#define LEAST_HEIGHT 170
#define LEAST_DRAG 5 /* pixels */
#define ADDING (GDK_CONTROL_MASK | GDK_SHIFT_MASK)

struct preview {
	Remote *remote;
	Selection *selection;
	GtkWidget *area, *notice;
	struct poller *poller;
	struct stage stage;
	GVariant *light;
	size_t cursor;        /* the LED that the arrow keys start from, or NO_LED */
	graphene_rect_t band; /* that is being dragged; empty otherwise */
	bool adding;          /* to the earlier choice */
};

static void draw_marks(const struct preview *preview, cairo_t *cr)
{
	const graphene_rect_t *band = &preview->band;

	cairo_new_path(cr);
	cairo_set_line_width(cr, 1);
	if (band->size.width > 0 || band->size.height > 0) {
		cairo_rectangle(cr, band->origin.x + 0.5, band->origin.y + 0.5, band->size.width,
		                band->size.height);
		cairo_set_source_rgba(cr, 0.5, 0.7, 1, 0.18);
		cairo_fill_preserve(cr);
	} else if (preview->cursor != NO_LED && gtk_widget_has_visible_focus(preview->area)) {
		struct lamp lamp = stage_lamp(&preview->stage, preview->cursor);
		double half = ceil(fmax(preview->stage.pitch / 2, 4));

		cairo_rectangle(cr, round(lamp.x) - half + 0.5, round(lamp.y) - half + 0.5,
		                2 * half, 2 * half);
	}
	cairo_set_source_rgb(cr, 0.5, 0.7, 1);
	cairo_stroke(cr);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width G_GNUC_UNUSED,
                 int height G_GNUC_UNUSED, void *data)
{
	struct preview *preview = data;
	bool fits = preview->light && /* it may still be that of another board */
	            g_variant_get_size(preview->light) == 3 * (size_t)preview->stage.leds->len;

	stage_draw(&preview->stage, GTK_WIDGET(area), cr,
	           fits ? g_variant_get_data(preview->light) : NULL);
	draw_marks(preview, cr);
}

static void on_light(void *data, GVariant *light)
{
	struct preview *preview = data;

	variant_update(&preview->light, light);
	gtk_widget_queue_draw(preview->area);
}

static void mark_choice(struct preview *preview, bool wanted)
{
	struct stage *stage = &preview->stage;

	for (size_t i = 0; i < stage->leds->len; i++)
		stage->chosen[i] =
			wanted && !selection_is_all(preview->selection) &&
			selection_holds(preview->selection, records_at(stage->leds, i)->name);
	gtk_widget_queue_draw(preview->area);
}

static void on_selection(struct preview *preview)
{
	if (stage_set_leds(&preview->stage, selection_leds(preview->selection)))
		preview->cursor = NO_LED;
	mark_choice(preview, true);
	gtk_accessible_update_property(GTK_ACCESSIBLE(preview->area),
	                               GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
	                               selection_label(preview->selection), -1);
}

/* NULL if no chip is in that state. */
static char *describe_chips(Remote *remote, bool (*is_in_state)(const struct record *chip),
                            const char *state)
{
	const GArray *chips = remote_list(remote, "Chips");
	const char *name = NULL;
	unsigned count = 0;

	for (size_t i = 0; i < chips->len; i++)
		if (is_in_state(records_at(chips, i))) {
			name = records_at(chips, i)->name;
			count++;
		}
	if (count > 1)
		return g_strdup_printf("%u chips are %s", count, state);
	return name ? g_strdup_printf("Chip %s is %s", name, state) : NULL;
}

/* Why LEDs are dark whatever their effect, or NULL. */
static char *explain_darkness(Remote *remote)
{
	if (!remote_power(remote))
		return g_strdup("Switched off");
	if (remote_brightness(remote) == 0)
		return g_strdup("The brightness is 0");
	return describe_chips(remote, chip_is_offline, "offline; see Details")
	               ?: describe_chips(remote, chip_is_switched_off, "switched off");
}

static void refresh(struct preview *preview)
{
	g_autofree char *notice = explain_darkness(preview->remote);

	gtk_label_set_text(GTK_LABEL(preview->notice), notice ?: "");
	gtk_widget_set_visible(preview->notice, notice != NULL);
}

/* With `adding`, the LED joins or leaves the choice. Without it, NO_LED chooses all. */
static void choose_led(struct preview *preview, size_t led, bool adding)
{
	mark_choice(preview, adding);
	if (led != NO_LED) {
		preview->stage.chosen[led] = !preview->stage.chosen[led];
		preview->cursor = led;
	}
	selection_choose(preview->selection, preview->stage.chosen);
}

static void on_drag_begin(GtkEventController *drag, double x G_GNUC_UNUSED, double y G_GNUC_UNUSED,
                          struct preview *preview)
{
	preview->adding = gtk_event_controller_get_current_event_state(drag) & ADDING;
	gtk_gesture_set_state(GTK_GESTURE(drag), GTK_EVENT_SEQUENCE_CLAIMED);
	gtk_widget_grab_focus(preview->area);
}

/* The band takes each lamp that it touches, so a stroke along a row is enough. */
static void on_drag_update(GtkGestureDrag *drag, double right, double down, struct preview *preview)
{
	struct stage *stage = &preview->stage;
	float reach = (float)fmax(0.4 * stage->pitch, 2);
	graphene_rect_t touched;
	double x, y;

	gtk_gesture_drag_get_start_point(drag, &x, &y);
	graphene_rect_init(&preview->band, (float)round(x), (float)round(y), (float)round(right),
	                   (float)round(down));
	graphene_rect_inset_r(&preview->band, -reach, -reach, &touched);
	mark_choice(preview, preview->adding);
	for (size_t i = 0; i < stage->leds->len; i++) {
		struct lamp lamp = stage_lamp(stage, i);

		stage->chosen[i] |= graphene_rect_contains_point(
			&touched, &GRAPHENE_POINT_INIT((float)lamp.x, (float)lamp.y));
	}
}

static void on_drag_end(GtkGestureDrag *drag, double right, double down, struct preview *preview)
{
	double x, y;

	gtk_gesture_drag_get_start_point(drag, &x, &y);
	if (hypot(right, down) < LEAST_DRAG) {
		choose_led(preview, stage_led_at(&preview->stage, x, y), preview->adding);
	} else {
		on_drag_update(drag, right, down, preview);
		selection_choose(preview->selection, preview->stage.chosen);
	}
	preview->band = *graphene_rect_zero();
}

/* As in a file manager: Shift adds the next LED, and Ctrl only goes there. */
static void move_cursor(struct preview *preview, int right, int down, GdkModifierType modifiers)
{
	size_t led = preview->cursor == NO_LED
	                     ? 0
	                     : stage_neighbour(&preview->stage, preview->cursor, right, down);

	preview->cursor = led;
	mark_choice(preview, modifiers & ADDING);
	if (modifiers & GDK_CONTROL_MASK)
		return;
	preview->stage.chosen[led] = true;
	selection_choose(preview->selection, preview->stage.chosen);
}

static gboolean on_key(struct preview *preview, unsigned key, unsigned code G_GNUC_UNUSED,
                       GdkModifierType modifiers)
{
	int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
	int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);

	if (preview->stage.leds->len == 0)
		return GDK_EVENT_PROPAGATE;
	if (right || down)
		move_cursor(preview, right, down, modifiers);
	else if (key == GDK_KEY_space)
		choose_led(preview, preview->cursor, true);
	else if (key == GDK_KEY_Escape || (key == GDK_KEY_a && (modifiers & GDK_CONTROL_MASK)))
		choose_led(preview, NO_LED, false);
	else
		return GDK_EVENT_PROPAGATE;
	return GDK_EVENT_STOP;
}

static gboolean on_tooltip(struct preview *preview, int x, int y, gboolean keyboard G_GNUC_UNUSED,
                           GtkTooltip *tooltip)
{
	size_t led = stage_led_at(&preview->stage, x, y);

	if (led != NO_LED)
		gtk_tooltip_set_text(tooltip, records_at(preview->stage.leds, led)->name);
	return led != NO_LED;
}

static void add_controllers(struct preview *preview)
{
	GtkGesture *drag = gtk_gesture_drag_new();
	GtkEventController *keys = gtk_event_controller_key_new();
	GtkEventController *shortcuts = gtk_shortcut_controller_new();

	g_signal_connect(drag, "drag-begin", G_CALLBACK(on_drag_begin), preview);
	g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag_update), preview);
	g_signal_connect(drag, "drag-end", G_CALLBACK(on_drag_end), preview);
	g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), preview);
	gtk_shortcut_controller_set_scope(GTK_SHORTCUT_CONTROLLER(shortcuts),
	                                  GTK_SHORTCUT_SCOPE_MANAGED);
	gtk_shortcut_controller_add_shortcut(
		GTK_SHORTCUT_CONTROLLER(shortcuts),
		gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_v, GDK_ALT_MASK),
	                         g_object_ref(gtk_mnemonic_action_get())));
	gtk_widget_add_controller(preview->area, GTK_EVENT_CONTROLLER(drag));
	gtk_widget_add_controller(preview->area, keys);
	gtk_widget_add_controller(preview->area, shortcuts);
}

static void preview_free(void *data)
{
	struct preview *preview = data;

	poller_free(preview->poller);
	stage_clear(&preview->stage);
	g_clear_pointer(&preview->light, g_variant_unref);
	g_free(preview);
}

GtkWidget *preview_new(Remote *remote, Selection *selection)
{
	struct preview *preview = g_new(struct preview, 1);
	GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role",
	                               GTK_ACCESSIBLE_ROLE_IMG, "content-height", LEAST_HEIGHT,
	                               "vexpand", TRUE, "hexpand", TRUE, "has-tooltip", TRUE,
	                               "focusable", TRUE, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
	GtkWidget *root = g_object_new(GTK_TYPE_OVERLAY, "child", area, NULL);

	*preview = (struct preview){
		.remote = remote,
		.selection = selection,
		.area = area,
		.notice = label_new("", "notice"),
		.poller = poller_new(remote, area, "GetLight", g_variant_new("(s)", "all"),
		                     on_light, preview),
	};
	g_object_set(preview->notice, "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_START,
	             "can-target", FALSE, "visible", FALSE, NULL);
	gtk_overlay_add_overlay(GTK_OVERLAY(root), preview->notice);
	gtk_widget_add_css_class(area, "stage");
	widget_set_accessible_name(area, "Preview");
	gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, preview, NULL);
	g_signal_connect_swapped(area, "query-tooltip", G_CALLBACK(on_tooltip), preview);
	add_controllers(preview);
	on_selection(preview);
	panel_attach(root, preview, preview_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	panel_connect(root, selection, "changed", G_CALLBACK(on_selection));
	return root;
}
