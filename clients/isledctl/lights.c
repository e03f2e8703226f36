/* color, effect, play, cue and stop: what the LEDs show. */
#include <string.h>

#include "clients/isledctl/client.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"
#include "clients/isledctl/program.h"

static int append_keys(sd_bus_message *call, const struct invocation *invocation, size_t first)
{
	int r = sd_bus_message_open_container(call, 'a', "{ss}");

	for (size_t i = first; r >= 0 && i < invocation->count; i++) {
		CLEANUP(free) char *key = xstrdup(invocation->arguments[i]);
		char *value = key;

		(void)strsep(&value, "=");
		r = sd_bus_message_append(call, "{ss}", key, value);
	}
	if (r >= 0 && invocation->program)
		r = sd_bus_message_append(call, "{ss}", "lease", "yes");
	return r < 0 ? r : sd_bus_message_close_container(call);
}

/* Calls a method that takes the command's fixed arguments, and then keys. */
static int call_with_keys(const struct invocation *invocation, const char *method)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;
	size_t fixed = invocation->command->min_arguments;

	if (invocation_check_keys(invocation, fixed) != 0)
		return EXIT_USAGE;

	int r = client_new_call(invocation->client, MANAGER, method, &call);

	if (r < 0)
		return r;
	for (size_t i = 0; r >= 0 && i < fixed; i++)
		r = sd_bus_message_append(call, "s", invocation->arguments[i]);
	if (r < 0 || (r = append_keys(call, invocation, fixed)) < 0)
		return output_fail(r, "cannot call %s: %s", method, strerror(-r));
	return client_send(invocation->client, call, NULL);
}

/* Another client may have played a layer of this name since, which is then not ours to stop. */
static bool holds_layer(struct client *client, const char *name)
{
	CLEANUP(json_object_put) json_object *layers = NULL;
	const char *own_name;

	return client_call(client, (struct address){ ISLED_MANAGER_PATH, PROPERTIES_INTERFACE },
	                   "Get", &layers, "ss", ISLED_MANAGER_INTERFACE, "Layers") >= 0 &&
	       sd_bus_get_unique_name(client->bus, &own_name) >= 0 &&
	       strcmp(json_text(json_find(layers, name), "lessee"), own_name) == 0;
}

static int start_layer(const struct invocation *invocation, const char *method)
{
	if (!invocation->program)
		return call_with_keys(invocation, method);
	for (size_t i = invocation->command->min_arguments; i < invocation->count; i++)
		if (text_after(invocation->arguments[i], "lease="))
			return usage_error(invocation,
			                   "leave out '%s': the layer ends with the command",
			                   invocation->arguments[i]);

	int r = call_with_keys(invocation, method);

	if (r != 0)
		return r;
	r = program_run(invocation->program);

	/* The lease would end it too, but a moment after the next line of a script has started. */
	invocation->client->patient = true;
	if (holds_layer(invocation->client, invocation->arguments[0]))
		(void)run_stop(invocation);
	return r;
}

int run_color(const struct invocation *invocation)
{
	return client_call(invocation->client, MANAGER, "SetColor", NULL, "ss",
	                   invocation->arguments[0], invocation->arguments[1]);
}

int run_effect(const struct invocation *invocation)
{
	return call_with_keys(invocation, "SetEffect");
}

int run_play(const struct invocation *invocation)
{
	return start_layer(invocation, "Play");
}

int run_cue(const struct invocation *invocation)
{
	return start_layer(invocation, "StartCue");
}

int run_stop(const struct invocation *invocation)
{
	return client_call(invocation->client, MANAGER, "Stop", NULL, "s",
	                   invocation->arguments[0]);
}
