/* color, effect, adjust, play, cue and stop: what the LEDs show. */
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

/* Calls a method that takes the first `fixed` arguments, and then keys. */
static int call_with_keys(const struct invocation *invocation, const char *method, size_t fixed)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;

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

	return client_get_property(client, "Layers", &layers) >= 0 &&
	       sd_bus_get_unique_name(client->bus, &own_name) >= 0 &&
	       strcmp(json_text(json_find(layers, name), "lessee"), own_name) == 0;
}

static int stop_layer(const struct invocation *invocation, const char *name)
{
	if (!invocation->fade)
		return client_call(invocation->client, MANAGER, "Stop", NULL, "s", name);
	return client_call(invocation->client, MANAGER, "StopLayer", NULL, "sa{ss}", name,
	                   FADE_KEYS(invocation));
}

static int start_layer(const struct invocation *invocation, const char *method)
{
	size_t fixed = invocation->command->min_arguments;

	if (!invocation->program)
		return call_with_keys(invocation, method, fixed);
	for (size_t i = fixed; i < invocation->count; i++)
		if (text_after(invocation->arguments[i], "lease="))
			return usage_error(invocation,
			                   "leave out '%s': the layer ends with the command",
			                   invocation->arguments[i]);

	int r = call_with_keys(invocation, method, fixed);

	if (r != 0)
		return r;
	r = program_run(invocation->program);

	/* The lease would end it too, but a moment after the next line of a script has started. */
	invocation->client->patient = true;
	if (holds_layer(invocation->client, invocation->arguments[0]))
		(void)stop_layer(invocation, invocation->arguments[0]);
	return r;
}

int run_color(const struct invocation *invocation)
{
	if (invocation->fade)
		return client_call(invocation->client, MANAGER, "SetEffect", NULL, "ssa{ss}",
		                   invocation->arguments[0], "solid", 2, "color",
		                   invocation->arguments[1], "fade", invocation->fade);
	return client_call(invocation->client, MANAGER, "SetColor", NULL, "ss",
	                   invocation->arguments[0], invocation->arguments[1]);
}

int run_effect(const struct invocation *invocation)
{
	return call_with_keys(invocation, "SetEffect", 2);
}

int run_adjust(const struct invocation *invocation)
{
	return call_with_keys(invocation, "Adjust", 1);
}

int run_play(const struct invocation *invocation)
{
	return start_layer(invocation, "Play");
}

int run_cue(const struct invocation *invocation)
{
	return start_layer(invocation, "StartCue");
}

static void warn_if_unknown(const char *name, json_object *layers, json_object *cues)
{
	struct suggestion suggestion = { .word = name };

	if (json_find(layers, name) || json_find(cues, name))
		return;
	JSON_FOR_EACH(layer, layers)
		suggestion_offer(&suggestion, json_text(layer, "name"));
	JSON_FOR_EACH(cue, cues)
		suggestion_offer(&suggestion, json_text(cue, "name"));
	if (suggestion.best)
		output_complain("no layer or cue is named '%s'; did you mean '%s'?", name,
		                suggestion.best);
	else
		output_complain("no layer or cue is named '%s'; it may have ended already", name);
}

/* A layer that may not be stopped does not keep the others from ending. */
int run_stop(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *layers = NULL, *cues = NULL;
	int result = client_get_property(invocation->client, "Layers", &layers);

	if (result < 0 || (result = client_get_property(invocation->client, "Cues", &cues)) < 0)
		return result;
	for (size_t i = 0; i < invocation->count; i++) {
		int r = stop_layer(invocation, invocation->arguments[i]);

		if (r < 0)
			result = r;
		else
			warn_if_unknown(invocation->arguments[i], layers, cues);
	}
	return result;
}
