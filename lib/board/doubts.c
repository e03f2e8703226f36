/* Notes on text that is valid, but probably does not do what its writer meant. */
#include <string.h>

#include "lib/board/builder.h"
#include "lib/board/target.h"
#include "lib/value/color-value.h"

/* CSS's green, navy and maroon have 50%, and its dark colours 55%. */
#define DARK_PEAK 0.6F

/* Any text may be an adapter's name, so a misspelt bus shows only when the chip stays offline. */
static void doubt_bus(const struct board_chip *chip, struct origin origin, struct report *report)
{
	/* The kernel names its adapters in ASCII, so this is likely "sim" in full-width letters. */
	bool is_wide = (unsigned char)chip->bus[0] >= 0x80;
	struct range range;

	if (chip->on_sim_bus)
		return;
	if (is_wide || text_after(chip->bus, "sim") ||
	    choice_find("virtual|mock|fake|dummy|none", chip->bus) >= 0)
		report_note(
			report, origin,
			"bus: '%s' is taken for an adapter's name; for a simulated bus, write 'sim' or 'sim:NAME'",
			chip->bus);
	else if (range_parse(chip->bus, &range) &&
	         choice_find("i2c|i2c |i2c_|i2c:|bus|bus |dev/i2c-|/dev/i2c|/dev/i2c_|0x",
	                     range.prefix.text) >= 0)
		report_note(report, origin,
		            "bus: '%s' is taken for %s; did you mean '/dev/i2c-%u'?", chip->bus,
		            chip->bus[0] == '/' ? "a path" : "an adapter's name", range.last);
}

static void doubt_chip(const struct builder *builder, size_t index)
{
	const struct section *section = &builder_sections(builder, SECTION_CHIP)->items[index];
	const struct board_chip *chip = &builder->board->chips[index];
	const struct prop *balance = props_find(&section->keys, "white-balance");
	const struct prop *columns = props_find(&section->keys, "columns");
	bool has_rgb = false;

	for (size_t i = 0; i < chip->led_count; i++)
		has_rgb |= builder->board->leds[chip->first_led + i].channel_count == 3;
	doubt_bus(chip, section_key_origin(section, "bus"), builder->report);
	if (balance && !has_rgb)
		report_note(
			builder->report, balance->origin,
			"white-balance does nothing, since this chip has no RGB LED; is 'layout = rgb' missing?");
	if (columns && builder->chips[index].layout.size == 0)
		report_note(builder->report, columns->origin,
		            "columns does nothing with layout = none");
}

static void doubt_colors(const struct props *keys, struct report *report)
{
	struct problem problem;

	for (size_t i = 0; i < keys->count; i++) {
		const struct prop *prop = &keys->items[i];
		const struct key *key = keys_find(effect_keys(NULL), prop->key);

		if (key && (key->type->traits & KEY_TAKES_COLORS) &&
		    colors_are_doubtful(prop->value, &problem))
			report_note(report, prop->origin, "%s: %s", prop->key, problem.text);
	}
}

/* Whoever writes `green` for a green mono LED means "on". A grey or a number is meant to be dim. */
static void doubt_mono_color(const struct prop *prop, struct report *report)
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

static void doubt_frames(const struct props *keys, size_t led_count, struct report *report)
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

static void doubt_show(const struct builder *builder, const struct section *section,
                       const struct placed_effect *show)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	const struct prop *effect = props_find(&section->keys, "effect");
	const struct prop *type = props_find(&show->keys, "type");
	const struct prop *color = props_find(&show->keys, "color");
	const struct prop *direction = props_find(&show->keys, "direction");
	struct report *report = builder->report;
	size_t mono = 0, placed = 0;

	doubt_colors(&show->keys, report);
	if (effect && type && !text_equal(effect->value, "solid"))
		report_note(report, effect->origin,
		            "'effect' is not used: the 'type' at %s:%u starts afresh; give one",
		            type->origin.file, type->origin.line);

	(void)target_resolve_present(builder->board, show->target, &leds);
	if (leds.count == 0) {
		if (builder->board->led_count > 0)
			report_note(report, section->origin,
			            "'%s' has no LEDs, so it shows nothing", show->name);
		return;
	}
	for (size_t i = 0; i < leds.count; i++) {
		mono += builder->board->leds[leds.items[i]].channel_count == 1;
		placed += builder->board->leds[leds.items[i]].position.is_set;
	}
	doubt_frames(&show->keys, leds.count, report);
	if (color && mono == leds.count)
		doubt_mono_color(color, report);
	if (direction && choice_find("forward|backward", direction->value) < 0 && placed > 0 &&
	    placed < leds.count)
		report_note(
			report, direction->origin,
			"direction: only %zu of the %zu LEDs have a position, so they all count as a line",
			placed, leds.count);
}

void note_doubts(const struct builder *builder)
{
	const struct board *board = builder->board;

	for (size_t i = 0; i < board->chip_count; i++)
		doubt_chip(builder, i);
	for (size_t i = 0; i < board->effect_count; i++) {
		const struct section *section =
			&builder_sections(builder, SECTION_EFFECT)->items[i];

		doubt_colors(&section->keys, builder->report);
		if (board_effect_is_moving_solid(&board->effects[i]))
			report_note(
				builder->report, section->latest_origin,
				"'solid' with only a colour stays still, since SetColor relies on it; give this effect another name");
	}
	for (size_t i = 0; i < board->zone_count; i++)
		doubt_show(builder, &builder_sections(builder, SECTION_ZONE)->items[i],
		           &board->zones[i].base);
	for (size_t i = 0; i < board->cue_count; i++)
		doubt_show(builder, &builder_sections(builder, SECTION_CUE)->items[i],
		           &board->cues[i]);
}
