#include "clients/openrgb/scene-queue.h"

#include <string.h>

#include "lib/util/memory.h"

uint64_t scene_queue_push(struct scene_queue *queue, enum openrgb_id id, const char *name)
{
	if (queue->count == SCENE_QUEUE_SIZE)
		return 0;
	queue->waiting[queue->count++] =
		(struct scene_request){ id, xstrdup(name), ++queue->last_ticket };
	return queue->last_ticket;
}

uint64_t scene_queue_pop(struct scene_queue *queue)
{
	uint64_t ticket = queue->waiting[0].ticket;

	free(queue->waiting[0].name);
	memmove(queue->waiting, queue->waiting + 1, --queue->count * sizeof(*queue->waiting));
	return ticket;
}

static void forget_names(struct scene_queue *queue)
{
	while (queue->name_count > 0)
		free(queue->names[--queue->name_count]);
	free(TAKE(queue->names));
}

void scene_queue_clear(struct scene_queue *queue)
{
	while (queue->count > 0)
		(void)scene_queue_pop(queue);
	forget_names(queue);
}

static void add_name(void *userdata, const struct record *scene)
{
	struct scene_queue *queue = userdata;

	*APPEND(queue->names, queue->name_count) = xstrdup(scene->name);
}

int scene_queue_read_names(struct scene_queue *queue, sd_bus_message *reply)
{
	forget_names(queue);
	return record_visit_list(reply, add_name, queue);
}
