/*
 * Calls to the daemon. The first one connects. A function that fails has told the user why, and
 * what to do, unless the client is patient.
 */
#pragma once

#include "clients/isledctl/json.h"
#include "protocol/dbus/names.h"

#define PROPERTIES_INTERFACE "org.freedesktop.DBus.Properties"

struct client {
	bool session;
	bool patient; /* for a caller that can do without: never starts the daemon or complains */
	sd_bus *bus;
};

/* Where a call goes. */
struct address {
	const char *path, *interface;
};

#define MANAGER ((struct address){ ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE })
#define CHIP_INTERFACE(chip, interface) ((struct address){ json_text((chip), "path"), (interface) })
#define CONTROLLER(chip) CHIP_INTERFACE(chip, ISLED_CONTROLLER_INTERFACE)

void client_close(struct client *client);

/* Calls a method with arguments as sd_bus_message_append() takes them. `result` may be NULL. */
int client_call(struct client *client, struct address address, const char *method,
                json_object **result, const char *types, ...);

/* For arguments that a list of types cannot give: make a call, append them, and send it. */
int client_new_call(struct client *client, struct address address, const char *method,
                    sd_bus_message **call);
int client_send(struct client *client, sd_bus_message *call, json_object **result);

/* Reads one of the Manager's properties. */
int client_get_property(struct client *client, const char *name, json_object **value);

/* Calls GetPixels or GetLight, and gives 3 bytes an LED, to be freed. */
int client_get_colors(struct client *client, const char *method, const char *target, uint8_t **rgb,
                      size_t *leds);

/* Calls `handler` whenever the daemon leaves the bus or joins it. */
int client_follow_daemon(struct client *client, sd_bus_message_handler_t handler, void *data);

/* Calls `handler` for the daemon's signals. `interface` and `member` may be NULL for any. */
int client_subscribe(struct client *client, const char *interface, const char *member,
                     sd_bus_message_handler_t handler, void *data);
