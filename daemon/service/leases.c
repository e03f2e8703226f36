/* Ends a client's leased layers when it leaves the bus. */
#include <string.h>

#include "daemon/service/objects.h"
#include "daemon/util/clock.h"

struct lease {
	struct service *service;
	char *client;
	sd_bus_track *track;
	struct lease *next;
};

static void lease_free(struct lease *lease)
{
	sd_bus_track_unref(lease->track);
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

static void release(struct service *service, const char *client)
{
	engine_release(service->runtime->engine, client, clock_now());
	runtime_update(service->runtime);
	forget_idle(service);
}

/* Returning 0 would have sd-bus call it again at once, for ever. */
static int on_client_gone(sd_bus_track *track, void *userdata)
{
	struct lease *lease = userdata;

	(void)track;
	release(lease->service, lease->client);
	return 1;
}

void leases_update(struct service *service, sd_bus_message *call)
{
	const char *client = sd_bus_message_get_sender(call);

	forget_idle(service);
	if (!client || !engine_has_lease(service->runtime->engine, client))
		return;
	for (const struct lease *known = service->leases; known; known = known->next)
		if (strcmp(known->client, client) == 0)
			return;

	struct lease *lease = NEW(struct lease, 1);

	*lease = (struct lease){ service, xstrdup(client), NULL, service->leases };
	service->leases = lease;
	/* This fails for a client that has left already. */
	if (sd_bus_track_new(service->bus, &lease->track, on_client_gone, lease) < 0 ||
	    sd_bus_track_add_name(lease->track, client) < 0)
		release(service, client);
}

void leases_clear(struct service *service)
{
	while (service->leases) {
		struct lease *lease = service->leases;

		service->leases = lease->next;
		lease_free(lease);
	}
}
