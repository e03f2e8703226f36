/* inputs and set. */
#include <errno.h>

#include "clients/isledctl/client.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/table.h"

static void print_inputs(json_object *inputs)
{
	TABLE(table, "INPUT", "VALUE", "SOURCE", "NOTE");

	JSON_FOR_EACH(input, inputs) {
		CLEANUP(free) char *values = json_join(json_field(input, "values"));
		bool known = json_flag(input, "known");

		table_add_fields(&table, input, "name", NULL);
		table_add_styled(&table, known ? STYLE_PLAIN : STYLE_WARNING, "%s",
		                 known ? json_text(input, "value") : "(unknown)");
		table_add_fields(&table, input, "source", NULL);
		if (known && values[0])
			table_add(&table, "one of: %s", values);
		else
			table_add_fields(&table, input, "reason", NULL);
	}
	table_print(&table);
}

static int print_input(json_object *inputs, const char *name, bool json)
{
	json_object *input = json_find_or_complain(inputs, name, "input", "inputs");

	if (!input)
		return -ENOENT;
	if (json)
		output_json(input);
	if (!json_flag(input, "known"))
		return output_fail(-ENODATA, "'%s' is unknown: %s", name,
		                   json_text(input, "reason"));
	if (!json)
		output_line(STYLE_PLAIN, "%s", json_text(input, "value"));
	return 0;
}

int run_inputs(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *inputs = NULL;
	int r = client_get_property(invocation->client, "Inputs", &inputs);

	if (r < 0)
		return r;
	if (invocation->count > 0)
		return print_input(inputs, invocation->arguments[0], invocation->json);
	if (invocation->json)
		output_json(inputs);
	else if (json_length(inputs) == 0)
		puts("No inputs are configured. An [input NAME] section adds one.");
	else
		print_inputs(inputs);
	return 0;
}

int run_set(const struct invocation *invocation)
{
	return client_call(invocation->client, MANAGER, "SetInput", NULL, "ss",
	                   invocation->arguments[0], invocation->arguments[1]);
}
