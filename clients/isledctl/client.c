#include "clients/isledctl/client.h"

#include <errno.h>
#include <string.h>

#include "clients/isledctl/output.h"
#include "lib/util/text.h"

#define PATIENT_TIMEOUT (2 * USEC_PER_SEC)

static const char *bus_kind(const struct client *client)
{
	return client->session ? "session" : "system";
}

static const char *how_to_start(const struct client *client)
{
	return client->session ? "Start it with 'isledd --session', or leave out --session to "
	                         "reach the system's daemon"
	                       : "Start it with 'systemctl start isled', or add --session if it "
	                         "runs on your session bus";
}

static int client_connect(struct client *client)
{
	if (client->bus)
		return 0;

	int r = client->session ? sd_bus_open_user(&client->bus) : sd_bus_open_system(&client->bus);

	if (r >= 0)
		return sd_bus_set_allow_interactive_authorization(client->bus, !client->patient);
	if (!client->patient)
		output_complain("cannot reach the %s bus (%s). %s.", bus_kind(client),
		                r == -ENOMEDIUM ? "its address is not set" : strerror(-r),
		                client->session
		                        ? "Set DBUS_SESSION_BUS_ADDRESS, or leave out --session"
		                        : "Start D-Bus, or add --session if isledd runs on your "
		                          "session bus");
	return r;
}

void client_close(struct client *client)
{
	client->bus = sd_bus_flush_close_unref(client->bus);
}

/* InvalidConfig has a line for each mistake, which an editor can jump to. */
static void list_mistakes(const char *message)
{
	CLEANUP(free) char *copy = xstrdup(message);

	for (char *rest = copy; rest && *rest;) {
		char *line = strsep(&rest, "\n");

		text_sanitize(line);
		(void)fprintf(stderr, "%s\n", line);
	}
	output_complain("the configuration has mistakes, so nothing was changed");
}

static void explain(const struct client *client, const sd_bus_error *error)
{
	const char *message = error->message ?: error->name;

	if (sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN,
	                           SD_BUS_ERROR_NAME_HAS_NO_OWNER))
		output_complain("isledd is not running on the %s bus. %s.", bus_kind(client),
		                how_to_start(client));
	else if (sd_bus_error_has_name(error, ISLED_ERROR_INVALID_CONFIG))
		list_mistakes(message);
	else if (sd_bus_error_has_names(error, SD_BUS_ERROR_ACCESS_DENIED,
	                                SD_BUS_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED))
		/* The daemon's own refusal names the remedy. That of the bus does not. */
		output_complain("%s%s", message,
		                strstr(message, "group")
		                        ? ""
		                        : ". Run this as root, or join the isled group.");
	else if (text_after(error->name, "org.isled.Error."))
		output_complain("%s", message);
	else
		output_complain(
			"no answer from isledd: %s. Its log may say why: journalctl -u isled",
			message);
}

int client_new_call(struct client *client, struct address address, const char *method,
                    sd_bus_message **call)
{
	int r = client_connect(client);

	if (r < 0)
		return r;
	r = sd_bus_message_new_method_call(client->bus, call, ISLED_BUS_NAME, address.path,
	                                   address.interface, method);
	if (r >= 0)
		r = sd_bus_message_set_auto_start(*call, !client->patient);
	if (r < 0 && !client->patient)
		output_complain("cannot call %s: %s", method, strerror(-r));
	return r;
}

static int exchange(struct client *client, sd_bus_message *call, sd_bus_message **reply)
{
	CLEAR_WITH(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
	int r = sd_bus_call(client->bus, call, client->patient ? PATIENT_TIMEOUT : 0, &error,
	                    reply);

	if (r < 0 && !client->patient)
		explain(client, &error);
	return r;
}

static int check_reply(const struct client *client, int r)
{
	if (r < 0 && !client->patient)
		output_complain("cannot read the daemon's reply (%s). Is it the same version?",
		                strerror(-r));
	return MIN(r, 0);
}

int client_send(struct client *client, sd_bus_message *call, json_object **result)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *reply = NULL;
	int r = exchange(client, call, &reply);

	if (r < 0)
		return r;
	return result ? check_reply(client, json_from_message(reply, result)) : 0;
}

int client_call(struct client *client, struct address address, const char *method,
                json_object **result, const char *types, ...)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;
	va_list arguments;
	int r = client_new_call(client, address, method, &call);

	if (r < 0)
		return r;
	va_start(arguments, types);
	r = sd_bus_message_appendv(call, types, arguments);
	va_end(arguments);
	if (r < 0)
		return output_fail(r, "cannot call %s: %s", method, strerror(-r));
	return client_send(client, call, result);
}

int client_get_property(struct client *client, const char *name, json_object **value)
{
	return client_call(client, (struct address){ ISLED_MANAGER_PATH, PROPERTIES_INTERFACE },
	                   "Get", value, "ss", ISLED_MANAGER_INTERFACE, name);
}

int client_get_colors(struct client *client, const char *method, const char *target, uint8_t **rgb,
                      size_t *leds)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL, *reply = NULL;
	const void *bytes;
	size_t size;
	int r = client_new_call(client, MANAGER, method, &call);

	if (r < 0)
		return r;
	r = sd_bus_message_append(call, "s", target);
	if (r < 0)
		return output_fail(r, "cannot call %s: %s", method, strerror(-r));
	r = exchange(client, call, &reply);
	if (r < 0)
		return r;
	r = check_reply(client, sd_bus_message_read_array(reply, 'y', &bytes, &size));
	if (r < 0)
		return r;
	*rgb = xmemdup(bytes, size);
	*leds = size / 3;
	return 0;
}

static int check_match(int r)
{
	return r < 0 ? output_fail(r, "cannot listen to the daemon: %s", strerror(-r)) : 0;
}

int client_follow_daemon(struct client *client, sd_bus_message_handler_t handler, void *data)
{
	int r = client_connect(client);

	return r < 0 ? r
	             : check_match(sd_bus_add_match(client->bus, NULL, ISLED_OWNER_MATCH, handler,
	                                            data));
}

int client_subscribe(struct client *client, const char *interface, const char *member,
                     sd_bus_message_handler_t handler, void *data)
{
	int r = client_connect(client);

	return r < 0 ? r
	             : check_match(sd_bus_match_signal(client->bus, NULL, ISLED_BUS_NAME, NULL,
	                                               interface, member, handler, data));
}
