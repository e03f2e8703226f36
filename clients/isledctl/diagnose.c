#include <errno.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/snapshot.h"
#include "clients/isledctl/table.h"

static bool can_diagnose(json_object *chip)
{
	JSON_FOR_EACH(capability, json_field(chip, "capabilities"))
		if (strcmp(json_object_get_string(capability), "diagnostics") == 0)
			return true;
	return false;
}

/* Gives { chip, tested, faults: [{ led, channel, pins, fault }] }. */
static json_object *diagnose(struct client *client, json_object *chip)
{
	CLEANUP(json_object_put) json_object *reply = NULL;
	json_object *result = json_object_new_object(), *faults = json_object_new_array();
	int r = client_call(client, CHIP_INTERFACE(chip, ISLED_DIAGNOSTICS_INTERFACE), "Diagnose",
	                    &reply, "");

	JSON_FOR_EACH(found, reply) {
		json_object *fault = json_object_new_object();
		unsigned channel = json_object_get_int(json_at(found, 0));
		char pins[32];

		snapshot_name_channel(chip, channel, pins, sizeof(pins));
		json_object_object_add(fault, "led", json_object_get(json_at(found, 1)));
		json_set_integer(fault, "channel", channel);
		json_set_text(fault, "pins", pins);
		json_object_object_add(fault, "fault", json_object_get(json_at(found, 2)));
		json_object_array_add(faults, fault);
	}
	json_set_text(result, "chip", json_text(chip, "name"));
	json_object_object_add(result, "tested", json_object_new_boolean(r >= 0));
	json_object_object_add(result, "faults", faults);
	return result;
}

static void print_result(json_object *result)
{
	TABLE(table, "LED", ">CHANNEL", "PINS", "FAULT");

	const char *chip = json_text(result, "chip");
	size_t count = json_length(json_field(result, "faults"));

	if (!json_flag(result, "tested"))
		output_line(STYLE_BAD, "%s: not tested", chip);
	else if (count == 0)
		output_line(STYLE_GOOD, "%s: no faults", chip);
	else
		output_line(STYLE_BAD, "%s: %zu fault%s", chip, count, count == 1 ? "" : "s");
	JSON_FOR_EACH(fault, json_field(result, "faults"))
		table_add_fields(&table, fault, "led", "channel", "pins", "fault", NULL);
	table_print(&table);
}

int run_diagnose(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *board = NULL, *chips = NULL;
	CLEANUP(json_object_put) json_object *results = json_object_new_array();
	const char *name = invocation->count ? invocation->arguments[0] : NULL;
	bool sound = true;
	int r = snapshot_fetch_chips(invocation->client, name, &board, &chips);

	if (r < 0)
		return r;
	JSON_FOR_EACH(chip, chips) {
		if (!can_diagnose(chip))
			continue;

		json_object *result = diagnose(invocation->client, chip);

		sound &= json_flag(result, "tested") &&
		         json_length(json_field(result, "faults")) == 0;
		json_object_array_add(results, result);
		if (!invocation->json)
			print_result(result);
	}
	if (json_length(results) == 0)
		return output_fail(-EOPNOTSUPP,
		                   "only an IS31FL3741, 3743A or 3746A can test its LEDs, and %s. "
		                   "To check them by eye, use 'isledctl identify %s'.",
		                   name ? "this chip is not one" : "this board has none",
		                   name ?: "all");
	if (invocation->json)
		output_json(results);
	return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
