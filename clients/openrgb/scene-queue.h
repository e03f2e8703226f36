/* Clients' requests about profiles, which are the daemon's scenes. They are done in order. */
#pragma once

#include "clients/openrgb/record.h"
#include "protocol/openrgb/packet.h"

/* Each client waits for its request, so only those of clients that were dropped can pile up. */
#define SCENE_QUEUE_SIZE 64

struct scene_request {
	enum openrgb_id id;
	char *name; /* empty for the list */
	uint64_t ticket;
};

/* Zeroed, it is empty. */
struct scene_queue {
	struct scene_request waiting[SCENE_QUEUE_SIZE];
	size_t count;
	uint64_t last_ticket;

	char **names; /* of the scenes, as last read */
	size_t name_count;
};

/* Returns the request's ticket, or 0 if the queue is full. */
uint64_t scene_queue_push(struct scene_queue *queue, enum openrgb_id id, const char *name);
/* Removes the first request, and returns its ticket. */
uint64_t scene_queue_pop(struct scene_queue *queue);
void scene_queue_clear(struct scene_queue *queue);

/* Takes the reply to a Get of Scenes. */
MUST_USE int scene_queue_read_names(struct scene_queue *queue, sd_bus_message *reply);
