#include <errno.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/live.h"
#include "clients/isledctl/snapshot.h"
#include "clients/isledctl/table.h"
#include "lib/value/value.h"

#define GPIO(chip) CHIP_INTERFACE(chip, ISLED_GPIO_INTERFACE)
#define MAX_CHANNEL 9999

struct pin_command {
	const struct invocation *invocation;
	json_object *chips; /* those meant, each with pins */
	unsigned channel;
	bool level;
	struct live live;
};

static json_object *describe_pin(json_object *chip, unsigned channel, bool level)
{
	json_object *pin = json_object_new_object();

	json_set_text(pin, "chip", json_text(chip, "name"));
	json_set_integer(pin, "channel", channel);
	json_object_object_add(pin, "level", json_object_new_boolean(level));
	return pin;
}

static int read_pin(struct client *client, json_object *chip, unsigned channel, json_object **pin)
{
	CLEANUP(json_object_put) json_object *level = NULL;
	int r = client_call(client, GPIO(chip), "Get", &level, "u", channel);

	if (r >= 0)
		*pin = describe_pin(chip, channel, json_object_get_boolean(level));
	return r;
}

static int read_pins(struct client *client, json_object *chip, bool inputs, json_object *pins)
{
	JSON_FOR_EACH(channel, json_field(chip, inputs ? "inputs" : "outputs")) {
		json_object *pin = NULL;
		int r = read_pin(client, chip, json_object_get_int(channel), &pin);

		if (r < 0)
			return r;
		json_set_text(pin, "direction", inputs ? "input" : "output");
		json_object_array_add(pins, pin);
	}
	return 0;
}

static int list_pins(struct pin_command *command)
{
	TABLE(table, "CHIP", ">CHANNEL", "DIRECTION", "LEVEL");

	CLEANUP(json_object_put) json_object *pins = json_object_new_array();
	struct client *client = command->invocation->client;

	JSON_FOR_EACH(chip, command->chips) {
		int r = read_pins(client, chip, true, pins) ?: read_pins(client, chip, false, pins);

		if (r < 0)
			return r;
	}
	JSON_FOR_EACH(pin, pins) {
		table_add_fields(&table, pin, "chip", "channel", "direction", NULL);
		table_add(&table, "%s", json_flag(pin, "level") ? "high" : "low");
	}
	if (command->invocation->json)
		output_json(pins);
	else
		table_print(&table);
	return 0;
}

static int get_pin(struct pin_command *command)
{
	CLEANUP(json_object_put) json_object *pin = NULL;
	int r = read_pin(command->invocation->client, json_at(command->chips, 0), command->channel,
	                 &pin);

	if (r < 0)
		return r;
	if (command->invocation->json)
		output_json(pin);
	else
		puts(json_flag(pin, "level") ? "1" : "0");
	return 0;
}

static int set_pin(struct pin_command *command)
{
	return client_call(command->invocation->client, GPIO(json_at(command->chips, 0)), "Set",
	                   NULL, "ub", command->channel, command->level);
}

static int on_changed(sd_bus_message *message, void *data, sd_bus_error *error UNUSED)
{
	struct pin_command *command = data;
	uint32_t channel;
	int level;

	if (sd_bus_message_read(message, "ub", &channel, &level) < 0)
		return 0;
	JSON_FOR_EACH(chip, command->chips) {
		if (strcmp(json_text(chip, "path"), sd_bus_message_get_path(message)) != 0)
			continue;

		CLEANUP(json_object_put) json_object *pin = describe_pin(chip, channel, level);

		json_object_object_add(pin, "time", json_new_real(live_elapsed(&command->live)));
		if (command->invocation->json)
			output_json_line(pin);
		else
			output_line(STYLE_PLAIN, "%8.3f  %s %u %s", json_real(pin, "time"),
			            json_text(chip, "name"), channel, level ? "high" : "low");
	}
	return 0;
}

static int watch_pins(struct pin_command *command)
{
	command->live.client = command->invocation->client;
	return client_subscribe(command->live.client, ISLED_GPIO_INTERFACE, "Changed", on_changed,
	                        command)
	               ?: live_run(&command->live);
}

static const struct action {
	const char *name;
	size_t operands; /* after the chip: a channel, then a level */
	int (*run)(struct pin_command *command);
} actions[] = {
	{ "list", 0, list_pins },
	{ "get", 1, get_pin },
	{ "set", 2, set_pin },
	{ "watch", 0, watch_pins },
};

static bool parse_level(const char *word, bool *level)
{
	struct problem unused;

	*level = text_equal(word, "high");
	return *level || text_equal(word, "low") || value_parse_boolean(word, level, &unused) >= 0;
}

static int parse_operands(struct pin_command *command, const struct action *action,
                          const char **chip)
{
	const struct invocation *invocation = command->invocation;
	size_t given = invocation->count - MIN(invocation->count, 1);

	if (given < action->operands || given > action->operands + 1)
		return usage_error(invocation, "'gpio %s' takes [CHIP]%s%s", action->name,
		                   action->operands > 0 ? " CHANNEL" : "",
		                   action->operands > 1 ? " high|low" : "");
	if (action->run != watch_pins && invocation_option(invocation, "seconds"))
		return usage_error(invocation, "--seconds is for 'gpio watch'");
	if (given > action->operands)
		*chip = invocation->arguments[1];
	if (action->operands == 0)
		return invocation_seconds(invocation, "seconds", &command->live.duration);

	char **operands = &invocation->arguments[invocation->count - action->operands];

	if (!parse_number(text_after(operands[0], "OUT") ?: operands[0], MAX_CHANNEL,
	                  &command->channel))
		return usage_error(invocation, "a channel is a number from 9 to 16, not '%s'",
		                   operands[0]);
	if (action->operands > 1 && !parse_level(operands[1], &command->level))
		return usage_error(invocation, "a level is high or low, not '%s'", operands[1]);
	return 0;
}

static int find_chips(struct client *client, const char *name, json_object *with_pins)
{
	CLEANUP(json_object_put) json_object *board = NULL, *chips = NULL;
	int r = snapshot_fetch_chips(client, name, &board, &chips);

	if (r < 0)
		return r;
	JSON_FOR_EACH(chip, chips)
		if (json_at(json_field(chip, "inputs"), 0) ||
		    json_at(json_field(chip, "outputs"), 0))
			json_object_array_add(with_pins, json_object_get(chip));
	if (json_length(with_pins) == 0)
		return output_fail(-EOPNOTSUPP,
		                   "%s has no pins. An IS31FL3216 gets them from gpio-inputs and "
		                   "gpio-outputs in its [chip] section.",
		                   name ?: "this board");
	return 0;
}

int run_gpio(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *chips = json_object_new_array();
	struct pin_command command = { .invocation = invocation, .chips = chips };
	const char *verb = invocation->count ? invocation->arguments[0] : "list", *chip = NULL;
	const struct action *action = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		if (strcmp(verb, actions[i].name) == 0)
			action = &actions[i];
	if (!action)
		return usage_error(invocation, "gpio can list, get, set and watch, but not '%s'",
		                   verb);

	int r = parse_operands(&command, action, &chip)
	                ?: find_chips(invocation->client, chip, chips);

	if (r != 0)
		return r;
	if (action->operands > 0 && json_length(chips) > 1)
		return usage_error(invocation, "several chips have pins, so name one, such as '%s'",
		                   json_text(json_at(chips, 0), "name"));
	return action->run(&command);
}
