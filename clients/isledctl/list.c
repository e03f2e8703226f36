/* list and effects: what the configuration defines. */
#include <errno.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/snapshot.h"
#include "clients/isledctl/table.h"
#include "clients/isledctl/target.h"

/* Adds what a chip's or a zone's LEDs show, and their names. */
static void add_leds(struct table *table, struct client *client, json_object *group)
{
	CLEANUP(free) char *names = target_abbreviate(json_field(group, "leds"));
	CLEANUP(free) uint8_t *rgb = NULL;
	size_t count = 0;

	if (output_has_color() && names[0])
		(void)client_get_colors(client, "GetPixels", json_text(group, "name"), &rgb,
		                        &count);
	table_add_swatches(table, rgb, count);
	table_add(table, "%s", names);
}

static void print_chips(struct client *client, json_object *chips)
{
	TABLE(table, "CHIP", "MODEL", "BUS", "ADDRESS", "STATE", "NOW", "LEDS");

	JSON_FOR_EACH(chip, chips) {
		table_add_fields(&table, chip, "name", "model", "bus", NULL);
		if (json_text(chip, "bus")[0])
			table_add(&table, "0x%02x", (unsigned)json_integer(chip, "address"));
		else
			table_add(&table, "%s", "");
		table_add_styled(&table, snapshot_state_style(chip), "%s",
		                 json_text(chip, "state"));
		add_leds(&table, client, chip);
	}
	table_print(&table);
}

static void print_zones(struct client *client, json_object *zones)
{
	TABLE(table, "ZONE", "NOW", "LEDS");

	JSON_FOR_EACH(zone, zones) {
		table_add(&table, "%s", json_text(zone, "name"));
		add_leds(&table, client, zone);
	}
	table_print(&table);
}

static void print_cues(struct client *client UNUSED, json_object *cues)
{
	TABLE(table, "CUE", "TARGET", "EFFECT", ">PRIORITY", "DESCRIPTION");

	JSON_FOR_EACH(cue, cues)
		table_add_fields(&table, cue, "name", "target", "effect", "priority", "description",
		                 NULL);
	table_print(&table);
}

/* Gives each LED the "color" that it shows. */
static int add_colors(struct client *client, json_object *leds)
{
	CLEANUP(free) uint8_t *rgb = NULL;
	size_t count = 0;
	int r = client_get_colors(client, "GetPixels", "all", &rgb, &count);

	for (size_t i = 0; i < MIN(count, json_length(leds)); i++)
		json_set_color(json_at(leds, i), "color", &rgb[3 * i]);
	return r;
}

/* Anything but #rrggbb is black. */
static void read_hex(const char *color, uint8_t rgb[3])
{
	unsigned long value = color && color[0] == '#' ? strtoul(color + 1, NULL, 16) : 0;

	for (int part = 0; part < 3; part++)
		rgb[part] = (uint8_t)(value >> (16 - 8 * part));
}

static void print_leds(struct client *client UNUSED, json_object *leds)
{
	TABLE(table, "LED", "CHIP", "CHANNELS", "POSITION", "COLOR", "");

	JSON_FOR_EACH(led, leds) {
		CLEANUP(free) char *channels = json_join(json_field(led, "channels"));
		CLEANUP(free) char *position = json_join(json_field(led, "position"));
		const char *color = json_text(led, "color");
		uint8_t rgb[3];

		read_hex(color, rgb);
		table_add_fields(&table, led, "name", "chip", NULL);
		table_add(&table, "%s", channels);
		table_add(&table, "%s", position);
		table_add(&table, "%s", color);
		table_add_swatches(&table, rgb, 1);
	}
	table_print(&table);
}

static void print_palettes(struct client *client UNUSED, json_object *palettes)
{
	TABLE(table, "PALETTE", "", "DESCRIPTION");

	JSON_FOR_EACH(palette, palettes) {
		json_object *colors = json_field(palette, "colors");
		CLEANUP(free) uint8_t *rgb = NEW(uint8_t, 3 * json_length(colors));

		for (size_t i = 0; i < json_length(colors); i++)
			read_hex(json_object_get_string(json_at(colors, i)), &rgb[3 * i]);
		table_add(&table, "%s", json_text(palette, "name"));
		table_add_swatches(&table, rgb, json_length(colors));
		table_add(&table, "%s", json_text(palette, "description"));
	}
	table_print(&table);
}

static const struct listing {
	const char *name;
	void (*print)(struct client *client, json_object *records);
	bool on_request; /* too long for the overview */
} listings[] = {
	{ "chips", print_chips, false },      { "zones", print_zones, false },
	{ "cues", print_cues, false },        { "leds", print_leds, true },
	{ "palettes", print_palettes, true },
};

static void print_overview(struct client *client, json_object *board, bool json)
{
	CLEANUP(json_object_put) json_object *all = json_object_new_object();

	if (!json && json_length(json_field(board, "chips")) == 0)
		puts(NO_CHIPS_HINT);
	for (size_t i = 0; i < ARRAY_SIZE(listings); i++) {
		json_object *records = json_field(board, listings[i].name);

		json_share(all, board, listings[i].name);
		if (json || listings[i].on_request || json_length(records) == 0)
			continue;
		if (i > 0)
			putchar('\n');
		listings[i].print(client, records);
	}
	if (json)
		output_json(all);
}

int run_list(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *board = NULL;
	const struct listing *listing = NULL;

	for (size_t i = 0; invocation->count > 0 && i < ARRAY_SIZE(listings); i++)
		if (text_equal(invocation->arguments[0], listings[i].name))
			listing = &listings[i];
	if (invocation->count > 0 && !listing)
		return usage_error(invocation, "cannot list '%s'", invocation->arguments[0]);

	int r = snapshot_fetch(invocation->client, &board)
	                ?: add_colors(invocation->client, json_field(board, "leds"));

	if (r < 0)
		return r;
	if (!listing)
		print_overview(invocation->client, board, invocation->json);
	else if (invocation->json)
		output_json(json_field(board, listing->name));
	else if (json_length(json_field(board, listing->name)) == 0)
		output_complain("the configuration has no %s", listing->name);
	else
		listing->print(invocation->client, json_field(board, listing->name));
	return 0;
}

static void print_effects(json_object *effects)
{
	TABLE(table, "EFFECT", "TYPE", "FOLLOWS", "DESCRIPTION");

	JSON_FOR_EACH(effect, effects) {
		table_add_fields(&table, effect, "name", "type", NULL);
		table_add(&table, "%s", json_flag(effect, "audio") ? "sound" : "");
		table_add(&table, "%s", json_text(effect, "description"));
	}
	table_print(&table);
}

static void print_effect(json_object *effect)
{
	TABLE(table, "KEY", "VALUE");

	CLEAR_WITH(words_clear) struct words unset = { 0 };

	output_line(STYLE_BOLD, "%s (%s)", json_text(effect, "name"), json_text(effect, "type"));
	if (json_text(effect, "description")[0])
		output_line(STYLE_PLAIN, "%s", json_text(effect, "description"));
	putchar('\n');
	json_object_object_foreach(json_field(effect, "values"), key, value)
	{
		if (strcmp(key, "description") == 0 || strcmp(key, "type") == 0)
			continue;
		table_add(&table, "%s", key);
		table_add(&table, "%s", json_object_get_string(value));
	}
	JSON_FOR_EACH(key_name, json_field(effect, "keys"))
		if (!json_field(json_field(effect, "values"), json_object_get_string(key_name)))
			words_add(&unset, "%s", json_object_get_string(key_name));
	if (unset.text) {
		table_add_styled(&table, STYLE_DIM, "also takes");
		table_add_styled(&table, STYLE_DIM, "%s", unset.text);
	}
	table_print(&table);
}

int run_effects(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *board = NULL;
	int r = snapshot_fetch(invocation->client, &board);

	if (r < 0)
		return r;

	json_object *shown = json_field(board, "effects");

	if (invocation->count > 0)
		shown = json_find_or_complain(shown, invocation->arguments[0], "effect", "effects");
	if (!shown)
		return -ENOENT;
	if (invocation->json)
		output_json(shown);
	else if (invocation->count > 0)
		print_effect(shown);
	else
		print_effects(shown);
	return 0;
}
