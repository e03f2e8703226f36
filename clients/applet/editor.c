/* The effect, colour and speed of the chosen zone. Each change goes to the daemon at once. */
#include <math.h>

#include "clients/applet/base.h"
#include "clients/applet/color-picker.h"
#include "clients/applet/effect-list.h"
#include "clients/applet/panels.h"

#define SPEED_OCTAVES 3 /* the slider is logarithmic, from 1/8 to 8 */

struct editor {
	Remote *remote;
	GtkWidget *zone_picker, *effect_list, *color_picker, *speed, *speed_figure, *speed_row;
	GVariant *described;
	GVariant *palettes;
	GArray *effects;
	struct base base;
	bool showing;
};

static const struct record *present_effect(const struct editor *editor)
{
	return records_find(editor->effects, editor->base.effect);
}

static bool has_speed(const struct record *effect)
{
	static const char *const times[] = { "period", "rise", "frame-time", "decay" };

	for (size_t i = 0; effect && i < G_N_ELEMENTS(times); i++)
		if (record_lists(effect, "keys", times[i]))
			return record_lists(effect, "keys", "speed");
	return false;
}

static void show(struct editor *editor)
{
	const struct record *effect = present_effect(editor);
	double speed = base_speed(&editor->base, effect);
	g_autofree char *figure = g_strdup_printf(speed < 10 ? "%.2g×" : "%.0f×", speed);

	editor->showing = true;
	effect_list_mark(editor->effect_list,
	                 effect ? (int)(effect - records_at(editor->effects, 0)) : -1);
	color_picker_show(editor->color_picker, base_color(&editor->base, effect),
	                  base_has_own_colors(&editor->base));
	gtk_range_set_value(GTK_RANGE(editor->speed), round(100 * log2(speed)) / 100);
	gtk_label_set_text(GTK_LABEL(editor->speed_figure), figure);
	gtk_widget_set_sensitive(editor->speed_row, has_speed(effect));
	gtk_widget_set_sensitive(editor->speed, has_speed(effect)); /* for screen readers */
	editor->showing = false;
}

static void apply(struct editor *editor)
{
	if (editor->base.effect)
		remote_set_effect(editor->remote, zone_picker_target(editor->zone_picker),
		                  editor->base.effect, base_keys(&editor->base));
	show(editor);
}

static void on_effect(void *data, size_t index)
{
	struct editor *editor = data;

	base_choose_effect(&editor->base, records_at(editor->effects, index));
	apply(editor);
}

static void on_color(void *data, const char *color)
{
	struct editor *editor = data;

	base_choose_color(&editor->base, present_effect(editor), color);
	apply(editor);
}

static void on_speed(struct editor *editor)
{
	if (editor->showing)
		return;
	base_choose_speed(&editor->base, exp2(gtk_range_get_value(GTK_RANGE(editor->speed))));
	apply(editor);
}

/* The one of `bases` that every LED of the zone shows, or NULL. */
static const struct record *common_base(const struct editor *editor, const GArray *bases,
                                        const GArray *leds)
{
	const struct record *common = NULL;
	g_autoptr(GHashTable) covered = NULL;

	for (size_t i = 0; i < leds->len; i++) {
		const char *led = records_at(leds, i)->name;

		if (!zone_picker_holds(editor->zone_picker, led))
			continue;
		for (size_t j = 0; !common && j < bases->len; j++)
			if (record_lists(records_at(bases, j), "leds", led))
				common = records_at(bases, j);
		if (!common)
			return NULL;
		covered = covered ?: record_set(common, "leds");
		if (!g_hash_table_contains(covered, led))
			return NULL;
	}
	return common;
}

static void refresh(struct editor *editor)
{
	IsledManager *manager = remote_manager(editor->remote);

	if (!manager)
		return;

	bool has_new_palettes =
		variant_update(&editor->palettes, isled_manager_get_palettes(manager));

	if (variant_update(&editor->described, isled_manager_get_effects(manager)) ||
	    has_new_palettes) {
		g_autoptr(GArray) palettes = records_unpack(editor->palettes);

		g_array_unref(editor->effects);
		editor->effects = records_unpack(editor->described);
		effect_list_fill(editor->effect_list, editor->effects, palettes);
	}

	g_autoptr(GArray) bases = records_unpack(isled_manager_get_bases(manager));
	g_autoptr(GArray) leds = records_unpack(isled_manager_get_leds(manager));

	base_load(&editor->base, common_base(editor, bases, leds));
	show(editor);
}

static void on_zone(GtkWidget *root)
{
	refresh(panel_state(root));
}

static void make_speed_row(struct editor *editor)
{
	editor->speed = slider_new(-SPEED_OCTAVES, SPEED_OCTAVES, 0.25);
	editor->speed_figure = figure_new("1×");
	editor->speed_row = row_new(6, caption_new("_Speed", editor->speed), editor->speed,
	                            editor->speed_figure, NULL);
	gtk_scale_set_digits(GTK_SCALE(editor->speed), 2);
	gtk_range_set_round_digits(GTK_RANGE(editor->speed), 2);
	gtk_range_set_increments(GTK_RANGE(editor->speed), 0.25, 1);
	g_signal_connect_swapped(editor->speed, "value-changed", G_CALLBACK(on_speed), editor);
}

static void editor_free(void *data)
{
	struct editor *editor = data;

	base_clear(&editor->base);
	g_array_unref(editor->effects);
	g_clear_pointer(&editor->described, g_variant_unref);
	g_clear_pointer(&editor->palettes, g_variant_unref);
	g_free(editor);
}

GtkWidget *editor_new(Remote *remote, GtkWidget *zone_picker)
{
	struct editor *editor = g_new(struct editor, 1);

	*editor = (struct editor){
		.remote = remote,
		.zone_picker = zone_picker,
		.effect_list = effect_list_new(on_effect, editor),
		.color_picker = color_picker_new(on_color, editor),
		.effects = records_unpack(NULL),
	};
	base_load(&editor->base, NULL);
	make_speed_row(editor);

	GtkWidget *tuning = card_new(column_new(2, editor->color_picker, editor->speed_row, NULL));
	GtkWidget *root =
		column_new(12, row_new(14, caption_new("_Zone", zone_picker), zone_picker, NULL),
	                   editor->effect_list, tuning, NULL);

	g_signal_connect_object(zone_picker, "notify::selected", G_CALLBACK(on_zone), root,
	                        G_CONNECT_SWAPPED);
	panel_attach(root, editor, editor_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}
