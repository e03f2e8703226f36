#include "lib/board/sections/placed-effect.h"

#include <string.h>

#include "lib/board/sections/bound-keys.h"
#include "lib/board/sections/effect.h"
#include "lib/board/sections/input.h"
#include "lib/board/sections/palette.h"
#include "lib/board/target.h"
#include "lib/value/color-value.h"

/* CSS's green, navy and maroon have 50%, and its dark colours 55%. */
#define DARK_PEAK 0.6F

/* A later file cannot remove a key. So one that it leaves unused is dropped, with only a note. */
static void drop_outdated_keys(struct builder *builder, const struct props *effect,
                               const struct section *section, enum effect_use use,
                               struct props *keys)
{
	CLEAR_WITH(report_clear) struct report ignored = { 0 };
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct report *report = builder->report;

	if (!builder_count_effect_keys(builder, props_size(effect), section->latest_origin) ||
	    effect_config_parse(board_palettes(builder->board), effect, keys, use,
	                        section->latest_origin, &config, &ignored) >= 0)
		return;
	for (size_t i = keys->count; i-- > 0;) {
		struct prop prop = keys->items[i];

		if (props_find(&section->latest, prop.key) ||
		    !effect_config_ignores(&config, prop.key))
			continue;
		report_note(
			report, prop.origin,
			"'%s' is left out: with the section at %s:%u, the effect does not use it",
			prop.key, section->latest_origin.file, section->latest_origin.line);
		props_remove(keys, prop.key);
	}
}

/* A description or a fade alone must not light a zone. */
static bool implies_effect(const struct props *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (choice_find("description|fade", keys->items[i].key) < 0)
			return true;
	return false;
}

struct placed_effect placed_effect_build(struct builder *builder, const struct section *written,
                                         struct placement placement, enum effect_use use)
{
	struct placed_effect placed = {
		.name = written->name,
		.target = placement.target,
		.effect = placement.effect,
		.origin = written->latest_origin,
		.when = placement.when ? builder_parse_condition(builder, written, false) : NULL,
	};
	CLEAR_WITH(section_copy_clear)
	struct section copy = section_with_stand_ins(builder, written, use, &placed.bound);
	const struct section *section = &copy;

	take_effect_keys(&placed.keys, &section->keys);
	if (!placed.effect && implies_effect(&placed.keys))
		placed.effect = "solid";
	if (!placed.effect)
		return placed;

	const struct props *effect = builder_refer_to_effect(builder, placed.effect,
	                                                     section_key_origin(section, "effect"));

	if (effect && section->earlier.count > 0)
		drop_outdated_keys(builder, effect, section, use, &placed.keys);
	(void)builder_check_effect_keys(builder, effect, &placed.keys, section, use);
	bound_keys_link(builder, &placed, use);
	return placed;
}

/* Whoever writes `green` for a green mono LED means "on". A grey or a number is meant to be dim. */
static void note_dark_mono_color(const struct prop *prop, struct report *report)
{
	struct problem unused;
	struct color color;

	if (strpbrk(prop->value, "#0123456789") || color_parse(prop->value, &color, &unused) < 0 ||
	    color_peak(color) > DARK_PEAK || (color.r == color.g && color.g == color.b))
		return;
	report_note(
		report, prop->origin,
		"color: '%s' is a dark colour in CSS, and a mono LED shows it at %.0f%% brightness; 'white' is full",
		EXCERPT(prop->value), (double)color_peak(color) * 100);
}

static void note_long_frames(const struct props *keys, size_t led_count, struct report *report)
{
	for (size_t i = 0; i < keys->count; i++) {
		const struct prop *prop = &keys->items[i];
		struct palette frame = { 0 };
		struct problem unused;

		if (key_frame_number(prop->key) > 0 &&
		    palette_parse(prop->value, PALETTE_FRAME, &frame, &unused) >= 0 &&
		    frame.count > led_count)
			report_note(report, prop->origin,
			            "%s has %zu colours, and the target shows only the first %zu",
			            prop->key, frame.count, led_count);
		free(frame.stops);
	}
}

static void note_shadowed_input(const struct builder *builder, const struct props *keys)
{
	const struct prop *modulate = props_find(keys, "modulate");

	if (modulate && !text_equal(modulate->value, "kick") &&
	    names_find(&board_inputs(builder->board)->names, modulate->value) &&
	    choice_find(keys_find(effect_keys(NULL), "modulate")->choices, modulate->value) >= 0)
		report_note(builder->report, modulate->origin,
		            "modulate: '%s' has its own meaning here; rename the input to use it",
		            modulate->value);
}

void placed_effect_add_notes(struct builder *builder, const struct section *section,
                             const struct placed_effect *placed)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	const struct prop *effect = props_find(&section->keys, "effect");
	const struct prop *type = props_find(&placed->keys, "type");
	const struct prop *color = props_find(&placed->keys, "color");
	const struct prop *direction = props_find(&placed->keys, "direction");
	struct report *report = builder->report;
	size_t mono = 0, positioned = 0;

	note_odd_colors(&placed->keys, report);
	note_shadowed_input(builder, &placed->keys);
	if (effect && type && !text_equal(effect->value, "solid"))
		report_note(report, effect->origin,
		            "'effect' is not used: the 'type' at %s:%u starts afresh; give one",
		            type->origin.file, type->origin.line);

	(void)target_resolve_present(builder->board, placed->target, &leds);
	if (leds.count == 0) {
		if (builder->board->led_count > 0)
			report_note(report, section->origin,
			            "'%s' has no LEDs, so it shows nothing", placed->name);
		return;
	}
	for (size_t i = 0; i < leds.count; i++) {
		mono += led_colors_are_mono(&builder->board->leds[leds.items[i]].colors);
		positioned += builder->board->leds[leds.items[i]].position.is_set;
	}
	note_long_frames(&placed->keys, leds.count, report);
	if (color && mono == leds.count)
		note_dark_mono_color(color, report);
	if (direction && choice_find("forward|backward", direction->value) < 0 && positioned > 0 &&
	    positioned < leds.count)
		report_note(
			report, direction->origin,
			"direction: only %zu of the %zu LEDs have a position, so they all count as a line",
			positioned, leds.count);
}

void placed_effect_print_keys(const struct board_printer *printer,
                              const struct placed_effect *placed, enum effect_use use)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct problem unused;
	const struct board_effect *effect =
		board_find_effect(printer->board, placed->effect, &unused);

	if (board_make_config(printer->board, placed->effect, &placed->keys, use, &config,
	                      &unused) < 0)
		return;
	effect_config_override(&keys, board_inherited_keys(effect, &placed->keys));
	effect_config_override(&keys, &placed->keys);
	effect_config_override(&keys, &placed->bound);
	effect_config_print(&config, &keys, use, "    ", printer->out);
}
