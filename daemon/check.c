#include "daemon/check.h"

#include <string.h>

#include "daemon/engine/dry-run.h"
#include "daemon/engine/offload/compile.h"
#include "daemon/engine/offload/standby-cue.h"

static void print_key(FILE *out, const char *indent, const struct key *key, const char *name,
                      const char *text)
{
	if (!text)
		return;
	(void)fprintf(out, "%s%s = ", indent, name);
	key_print(key, text, out);
	(void)fputc('\n', out);
}

static void print_settings(FILE *out, const struct board *board, enum section_kind kind,
                           const char *title, const struct key *table)
{
	const struct section_list *list = &board->document.sections[kind];

	(void)fprintf(out, "%s:\n", title);
	for (const struct key *key = table; key->name; key++)
		print_key(out, "  ", key, key->name,
		          (list->count > 0 ? props_get(&list->items->keys, key->name) : NULL)
		                  ?: key->fallback);
}

/* Prints those of a chip's keys that its other lines do not show. */
static void print_chip_keys(FILE *out, const struct board_chip *chip, const struct props *keys)
{
	static const char shown[] =
		"model|bus|address|resistor|max-current|current-budget|gamma|origin|cascade-from|gpio-inputs|gpio-outputs";

	for (const struct key *key = chip_keys; key->name; key++) {
		const char *text = props_get(keys, key->name) ?: key->fallback;

		/* Its default depends on line-in-gain. */
		if (strcmp(key->name, "line-in-agc") == 0 &&
		    chip->settings.line_in_agc == CHIP_AGC_OFF)
			text = "off";
		if (!(key->scope & ~chip->model->features) && key->type != &key_gpio &&
		    choice_find(shown, key->name) < 0)
			print_key(out, "  ", key, key->name, text);
	}
}

static void print_line(FILE *out, const char *key, const struct gpio_spec *spec)
{
	if (spec->chip[0])
		(void)fprintf(out, "  %s %s:%u\n", key, spec->chip, spec->offset);
	else if (spec->line[0])
		(void)fprintf(out, "  %s %s\n", key, spec->line);
}

static void print_pins(FILE *out, const char *key, uint8_t pins, uint8_t high)
{
	if (!pins)
		return;
	(void)fprintf(out, "  %s", key);
	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if (pins >> pin & 1)
			(void)fprintf(out, " %u%s", CHIP_FIRST_PIN + pin,
			              high >> pin & 1 ? ":high" : "");
	(void)fputc('\n', out);
}

static void print_currents(FILE *out, const struct board_chip *chip)
{
	struct chip_current_range range = chip->model->driver->current_range(&chip->settings);
	CLEANUP(free) void *current = xcalloc(1, chip->model->driver->current_size);
	CLEANUP(free)
	struct channel_gain *gains = NEW(struct channel_gain, chip->settings.channels);
	double total = 0;

	chip->model->driver->dim(&chip->settings, 1, current, gains);
	for (unsigned channel = 0; channel < chip->model->channels; channel++)
		total += (double)gains[channel].codes * gains[channel].microamps;
	(void)fprintf(out, "  peak %s a channel (max-current %s, resistor %s); all white draws %s",
	              value_format(range.allowed, UNIT_CURRENT).text,
	              value_format(chip->settings.max_current, UNIT_CURRENT).text,
	              value_format(chip->settings.resistor, UNIT_OHMS).text,
	              value_format(total, UNIT_CURRENT).text);
	if (chip->settings.current_budget > 0)
		(void)fprintf(out, ", budget %s",
		              value_format(chip->settings.current_budget, UNIT_CURRENT).text);
	(void)fprintf(out, "\n  gamma %s\n", value_format(chip->gamma, UNIT_NUMBER).text);
}

static void print_led(FILE *out, const struct board_chip *chip, const struct led *led)
{
	const float *balance = chip->settings.balance;

	(void)fprintf(out, "  led %s: channel%s", led->name, led->channel_count > 1 ? "s" : "");
	for (unsigned part = 0; part < led->channel_count; part++) {
		(void)fprintf(out, " %u", led->channels[part]);
		if (balance[led->channels[part] - 1] < 1)
			(void)fprintf(
				out, " (%s)",
				value_format(balance[led->channels[part] - 1], UNIT_FRACTION).text);
	}
	if (led->position.is_set)
		(void)fprintf(out, ", at %s %s", value_format(led->position.x, UNIT_NUMBER).text,
		              value_format(led->position.y, UNIT_NUMBER).text);
	(void)fputc('\n', out);
}

static void print_chip(FILE *out, const struct board *board, const struct board_chip *chip)
{
	(void)fprintf(out, "chip %s: %s at 0x%02x on %s\n", chip->name, chip->model->name,
	              chip->settings.address, chip->bus);
	print_currents(out, chip);
	print_chip_keys(out, chip,
	                &board->document.sections[SECTION_CHIP].items[chip - board->chips].keys);
	print_line(out, "sdb-gpio", &chip->sdb_gpio);
	print_line(out, "intb-gpio", &chip->intb_gpio);
	print_line(out, "mark-gpio", &chip->mark_gpio);
	print_pins(out, "gpio-inputs", chip->settings.input_pins, 0);
	print_pins(out, "gpio-outputs", chip->settings.output_pins, chip->default_pin_levels);
	if (chip->cascade_from != NO_CHIP)
		(void)fprintf(out, "  cascade-from %s\n", board->chips[chip->cascade_from].name);
	for (size_t i = 0; i < chip->led_count; i++)
		print_led(out, chip, &board->leds[chip->first_led + i]);
}

/* Prints every key that counts for a zone or a cue: its own, its effect's and the defaults. */
static void print_config(FILE *out, const struct board *board, const struct placed_effect *source,
                         enum effect_use use, const struct effect_config *config)
{
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct problem unused;

	effect_config_override(
		&keys, board_inherited_keys(board_find_effect(board, source->effect, &unused),
	                                    &source->keys));
	effect_config_override(&keys, &source->keys);
	effect_config_print(config, &keys, use, "    ", out);
}

/* Begins the line of a playback, and returns whether it moves. If not, the line is complete. */
static bool print_head(FILE *out, const struct placed_effect *source,
                       const struct playback *playback)
{
	bool moves = offload_is_wanted(playback) || effect_uses_line_in(&playback->config.effect);
	bool has_own_type = props_find(&source->keys, "type");

	(void)fprintf(out, "  %s %s on %zu LED%s: %s", has_own_type ? "type" : "effect",
	              has_own_type ? playback->config.effect.type->name : source->effect,
	              playback->leds.count, playback->leds.count == 1 ? "" : "s",
	              moves ? "" : "static\n");
	return moves;
}

static void print_base(FILE *out, const struct placed_effect *zone, const struct base *base)
{
	struct problem problem;

	if (!print_head(out, zone, base->playback))
		return;
	if (!base->playback->visible.any)
		(void)fputs("hidden, because later zones take all its LEDs\n", out);
	else if (dry_run_base(base->playback, &problem) < 0)
		(void)fprintf(out, "software, because %s\n", problem.text);
	else
		(void)fputs("the chip runs it alone\n", out);
}

static void print_zones(FILE *out, const struct board *board, const struct engine *dry_run)
{
	size_t count;
	const struct base *const *base = engine_bases(dry_run, &count);

	for (const struct zone *zone = board->zones; zone < board->zones + board->zone_count;
	     zone++) {
		(void)fprintf(out, "zone %s:", zone->base.name);
		for (size_t i = 0; i < zone->leds.count; i++)
			(void)fprintf(out, " %s", board->leds[zone->leds.items[i]].name);
		(void)fputc('\n', out);
		if (zone->base.effect) {
			print_base(out, &zone->base, *base);
			print_config(out, board, &zone->base, USE_ZONE,
			             &(*base++)->playback->config);
		}
	}
}

static void print_standby_parts(FILE *out, const struct board *board,
                                const struct placed_effect *cue, const struct playback *whole)
{
	struct problem problem;

	(void)fputs("no software runs by then, so each chip is left to itself\n", out);
	for (size_t i = 0; i < whole->chip_count; i++) {
		CLEANUP(playback_free) struct playback *part = NULL;

		(void)fprintf(out, "    chip %s ", board->chips[whole->chips[i]].name);
		if (standby_cue_part(board, cue, whole, whole->chips[i], &part, &problem) < 0)
			(void)fprintf(out, "stays dark, because %s\n", problem.text);
		else
			(void)fputs("runs its part, by its own clock\n", out);
	}
}

static void print_layer(FILE *out, const struct board *board, const struct placed_effect *cue,
                        const struct playback *playback, const struct engine *dry_run)
{
	bool on_standby = choice_find("sleep|shutdown", cue->name) >= 0;
	struct problem problem;

	if (!print_head(out, cue, playback))
		return;
	if (!offload_is_wanted(playback) || offload_check_alone(board, playback, &problem) >= 0) {
		(void)fputs("the chip runs it alone\n", out);
		if (!on_standby && offload_is_wanted(playback) &&
		    engine_check_conflicts(dry_run, playback, &problem) < 0)
			(void)fprintf(out, "    but beside the zones' defaults %s, because %s\n",
			              playback->config.effect.offload == OFFLOAD_REQUIRE
			                      ? "it is refused"
			                      : "software does",
			              problem.text);
	} else if (on_standby) {
		print_standby_parts(out, board, cue, playback);
	} else {
		(void)fprintf(out, "software, because %s\n", problem.text);
	}
}

static void print_cue(FILE *out, const struct board *board, const struct placed_effect *cue,
                      const struct engine *dry_run)
{
	CLEANUP(playback_free) struct playback *playback = NULL;
	struct problem problem;

	(void)fprintf(out, "cue %s:\n", cue->name);
	if (playback_from_board(board, cue, USE_LAYER, &playback, &problem) < 0)
		return;
	print_layer(out, board, cue, playback, dry_run);
	(void)fputs("    target =", out);
	for (size_t i = 0; i < playback->leds.count; i++)
		(void)fprintf(out, " %s", board->leds[playback->leds.items[i]].name);
	(void)fputc('\n', out);
	print_config(out, board, cue, USE_LAYER, &playback->config);
}

void check_print(const struct board *board, FILE *out)
{
	CLEANUP(engine_free) struct engine *dry_run = dry_run_new(board);

	print_settings(out, board, SECTION_DAEMON, "daemon", daemon_keys);
	print_settings(out, board, SECTION_AUDIO, "audio", audio_keys);
	for (size_t i = 0; i < board->chip_count; i++)
		print_chip(out, board, &board->chips[i]);
	print_zones(out, board, dry_run);
	for (size_t i = 0; i < board->cue_count; i++)
		print_cue(out, board, &board->cues[i], dry_run);
	(void)fprintf(out, "chips: %zu, LEDs: %zu, zones: %zu, effects: %zu, cues: %zu; %u fps\n",
	              board->chip_count, board->led_count, board->zone_count, board->effect_count,
	              board->cue_count, board->daemon.fps);
}
