/*
 * Ends a client's leased layers when it leaves the bus. sd_bus_track would do this with a blocking
 * call for each new client.
 */
#include <string.h>

#include "daemon/service/objects.h"
#include "lib/util/clock.h"
#include "lib/util/list.h"

#define BUS_DRIVER "org.freedesktop.DBus"
#define BUS_DRIVER_PATH "/org/freedesktop/DBus"
#define NO_TIMEOUT UINT64_MAX

struct lease {
	struct service *service;
	char *client;
	sd_bus_slot *match, *question;
	struct lease *next;
};

static void lease_free(struct lease *lease)
{
	sd_bus_slot_unref(lease->match);
	sd_bus_slot_unref(lease->question);
	free(lease->client);
	free(lease);
}

static void forget_idle(struct service *service)
{
	for (struct lease **link = &service->leases; *link;) {
		struct lease *lease = *link;

		if (engine_has_lease(service->runtime->engine, lease->client)) {
			link = &lease->next;
		} else {
			*link = lease->next;
			lease_free(lease);
		}
	}
}

/* Frees the lease. */
static void release(struct lease *lease)
{
	struct service *service = lease->service;

	engine_release(service->runtime->engine, lease->client, clock_now());
	runtime_update(service->runtime);
	forget_idle(service);
}

static int on_client_gone(sd_bus_message *signal UNUSED, void *lease, sd_bus_error *error UNUSED)
{
	release(lease);
	return 0;
}

/* An error means that the client has left, or cannot be watched. A timeout means neither. */
static int on_answer(sd_bus_message *reply, void *lease, sd_bus_error *error UNUSED)
{
	if (sd_bus_message_is_method_error(reply, NULL) &&
	    !sd_bus_message_is_method_error(reply, SD_BUS_ERROR_NO_REPLY))
		release(lease);
	return 1;
}

/* Adds the match, then calls GetNameOwner to catch a client that left before the match existed. */
static int watch(struct lease *lease)
{
	char rule[512];

	text_format(rule, sizeof(rule),
	            "type='signal',sender='" BUS_DRIVER "',interface='" BUS_DRIVER
	            "',member='NameOwnerChanged',arg0='%s',arg2=''",
	            lease->client);

	int r = sd_bus_add_match_async(lease->service->bus, &lease->match, rule, on_client_gone,
	                               on_answer, lease);

	CLEANUP(sd_bus_message_unref) sd_bus_message *question = NULL;

	if (r >= 0)
		r = sd_bus_message_new_method_call(lease->service->bus, &question, BUS_DRIVER,
		                                   BUS_DRIVER_PATH, BUS_DRIVER, "GetNameOwner");
	if (r >= 0)
		r = sd_bus_message_append(question, "s", lease->client);
	return r < 0 ? r
	             : sd_bus_call_async(NULL, &lease->question, question, on_answer, lease,
	                                 NO_TIMEOUT);
}

void leases_update(struct service *service, sd_bus_message *call)
{
	const char *client = sd_bus_message_get_sender(call);

	forget_idle(service);
	if (!client || !engine_has_lease(service->runtime->engine, client))
		return;
	LIST_EACH(known, service->leases)
		if (strcmp(known->client, client) == 0)
			return;

	struct lease *lease = NEW(struct lease, 1);

	*lease = (struct lease){ .service = service,
		                 .client = xstrdup(client),
		                 .next = service->leases };
	service->leases = lease;
	if (watch(lease) < 0)
		release(lease);
}

void leases_end(struct service *service)
{
	LIST_EACH(lease, service->leases)
		engine_release(service->runtime->engine, lease->client, clock_now());
	runtime_update(service->runtime);
	leases_clear(service);
}

void leases_clear(struct service *service)
{
	while (service->leases) {
		struct lease *lease = service->leases;

		service->leases = lease->next;
		lease_free(lease);
	}
}
