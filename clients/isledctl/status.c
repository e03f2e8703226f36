#include <errno.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/snapshot.h"
#include "clients/isledctl/table.h"
#include "lib/util/clock.h"

#define LOAD_WINDOW (250 * USEC_PER_MSEC)
#define NEAR_BUDGET 0.98

/* Gives each chip its "statistics", and from the second time on its "bus_load", from 0 to 1. */
static int sample(struct client *client, json_object *chips, usec_t *times)
{
	JSON_FOR_EACH(chip, chips) {
		CLEANUP(json_object_put) json_object *counters = NULL;
		json_object *before = json_field(chip, "statistics");
		int r = client_call(client, CONTROLLER(chip), "GetStatistics", &counters, "");
		usec_t now = clock_now();

		if (r < 0)
			return r;
		if (before) {
			double busy = json_real(counters, "busy-us") - json_real(before, "busy_us");

			json_object_object_add(
				chip, "bus_load",
				json_new_real(CLAMP(busy / (double)(now - *times), 0, 1)));
		}
		json_object_object_add(chip, "statistics", json_in_snake_case(counters));
		*times++ = now;
	}
	return 0;
}

static void print_summary(json_object *board)
{
	TABLE(table, ">", "");

	const char *detail = json_text(board, "audio_detail");
	bool power = json_flag(board, "power");

	table.headless = true;
	table_add_styled(&table, STYLE_BOLD, "Daemon:");
	table_add(&table, "isledd %s", json_text(board, "version"));
	table_add_styled(&table, STYLE_BOLD, "Power:");
	table_add_styled(&table, power ? STYLE_PLAIN : STYLE_WARNING, "%s", power ? "on" : "off");
	table_add_styled(&table, STYLE_BOLD, "Brightness:");
	table_add(&table, "%s%%", json_text(board, "brightness"));
	table_add_styled(&table, STYLE_BOLD, "Audio:");
	table_add(&table, "%s%s%s", json_text(board, "audio_state"), detail[0] ? ": " : "", detail);
	if (json_real(board, "tempo") > 0) {
		table_add_styled(&table, STYLE_BOLD, "Tempo:");
		table_add(&table, "%.0f bpm", json_real(board, "tempo"));
	}
	table_print(&table);
}

static void add_current(struct table *table, json_object *chip)
{
	double current = json_real(json_field(chip, "statistics"), "current_ua") / 1000;
	double budget = json_real(chip, "current_budget") / 1000;

	if (budget > 0)
		table_add_styled(table,
		                 current >= NEAR_BUDGET * budget ? STYLE_WARNING : STYLE_PLAIN,
		                 "%.1f of %g mA", current, budget);
	else if (json_real(chip, "max_current") > 0)
		table_add(table, "%.1f mA", current);
	else
		table_add(table, "unknown");
}

static void print_chips(json_object *chips)
{
	TABLE(table, "CHIP", "STATE", ">BRIGHTNESS", "ENGINE", ">CURRENT", ">BUS LOAD", ">ERRORS");

	JSON_FOR_EACH(chip, chips) {
		json_object *statistics = json_field(chip, "statistics");

		table_add(&table, "%s", json_text(chip, "name"));
		table_add_styled(&table, snapshot_state_style(chip), "%s",
		                 json_text(chip, "state"));
		if (json_flag(chip, "power"))
			table_add(&table, "%s%%", json_text(chip, "brightness"));
		else
			table_add_styled(&table, STYLE_WARNING, "off");
		table_add(&table, "%s", json_text(chip, "engine"));
		add_current(&table, chip);
		table_add(&table, "%.1f%%", 100 * json_real(chip, "bus_load"));
		table_add_styled(&table,
		                 json_flag(statistics, "errors") ? STYLE_WARNING : STYLE_PLAIN,
		                 "%s", json_text(statistics, "errors"));
	}
	putchar('\n');
	if (table.count == 0)
		puts(NO_CHIPS_HINT);
	table_print(&table);
}

static void print_section(const struct table *table)
{
	if (table->count > 0)
		putchar('\n');
	table_print(table);
}

/* Lists the chips that have something to say in `key`. */
static void print_remarks(json_object *chips, const char *key, const char *heading,
                          enum style style)
{
	TABLE(table, "CHIP", heading);

	JSON_FOR_EACH(chip, chips) {
		if (!json_text(chip, key)[0])
			continue;
		table_add(&table, "%s", json_text(chip, "name"));
		table_add_styled(&table, style, "%s", json_text(chip, key));
	}
	print_section(&table);
}

static void add_effect(struct table *table, json_object *record)
{
	/* Leave out two keys of a cue: `list` shows the description, and priority has a column. */
	if (json_field(record, "keys")) {
		json_object_object_del(json_field(record, "keys"), "description");
		json_object_object_del(json_field(record, "keys"), "priority");
	}

	CLEANUP(free) char *keys = json_join(json_field(record, "keys"));
	const char *effect = json_text(record, "effect");

	table_add(table, "%s", json_text(record, "engine"));
	table_add(table, "%s%s%s", effect[0] ? effect : "(pixels)", keys[0] ? " " : "", keys);
}

static void print_layers(json_object *layers)
{
	TABLE(table, "LAYER", "TARGET", ">PRIORITY", "ENGINE", "EFFECT");

	JSON_FOR_EACH(layer, layers) {
		CLEANUP(free) char *target = output_shorten(json_text(layer, "target"));

		table_add(&table, "%s%s", json_text(layer, "name"),
		          json_flag(layer, "ending") ? " (ending)" : "");
		table_add(&table, "%s", target);
		table_add_fields(&table, layer, "priority", NULL);
		add_effect(&table, layer);
	}
	print_section(&table);
}

static void print_bases(json_object *bases)
{
	TABLE(table, "BASE", "SET BY", "ENGINE", "EFFECT");

	JSON_FOR_EACH(base, bases) {
		CLEANUP(free) char *name = output_shorten(json_text(base, "name"));

		table_add(&table, "%s", name);
		table_add_fields(&table, base, "source", NULL);
		add_effect(&table, base);
	}
	print_section(&table);
}

static void print_json(json_object *board, json_object *chips)
{
	static const char *const keys[] = { "version",      "power", "brightness", "audio_state",
		                            "audio_detail", "tempo", "layers",     "bases" };
	CLEANUP(json_object_put) json_object *status = json_object_new_object();

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		json_share(status, board, keys[i]);
	json_object_object_add(status, "chips", json_object_get(chips));
	output_json(status);
}

int run_status(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *board = NULL, *chips = NULL;
	const char *name = invocation->count ? invocation->arguments[0] : NULL;
	int r = snapshot_fetch_chips(invocation->client, name, &board, &chips);

	if (r < 0)
		return r;

	CLEANUP(free) usec_t *times = NEW(usec_t, json_length(chips));

	r = sample(invocation->client, chips, times);
	if (r < 0)
		return r;
	(void)usleep(LOAD_WINDOW);
	r = sample(invocation->client, chips, times);
	if (r < 0)
		return r;
	if (invocation->json) {
		print_json(board, chips);
		return 0;
	}
	print_summary(board);
	print_chips(chips);
	print_remarks(chips, "last_error", "LAST ERROR", STYLE_BAD);
	print_remarks(chips, "engine_reason", "WHY THE CHIP DOES NOT RUN THE EFFECT", STYLE_PLAIN);
	print_layers(json_field(board, "layers"));
	print_bases(json_field(board, "bases"));
	return 0;
}
