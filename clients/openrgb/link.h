/*
 * The link to the daemon. It has one call under way at most, and the devices take turns: a turn
 * does the jobs that its device had when the turn began. So a flood of pixels costs no memory and
 * starves nobody, and a read shows every change that was asked for before it.
 */
#pragma once

#include "clients/openrgb/board.h"
#include "clients/openrgb/scene-queue.h"
#include "lib/util/memory.h"

struct link;

struct link_events {
	/* The daemon came, went or reloaded. The devices are new, and unanswered reads are void. */
	void (*board_changed)(void *userdata);
	/* A device has been read, for those who hold this ticket or a lower one. */
	void (*device_read)(void *userdata, size_t device, uint64_t ticket);
	/* A request about scenes has been done, or has failed. */
	void (*scene_done)(void *userdata, uint64_t ticket);
};

MUST_USE int link_new(sd_bus *bus, const struct link_events *events, void *userdata,
                      struct link **ret);
void link_free(struct link *link);
DEFINE_CLEANUP(struct link *, link_free)

/* While the daemon is away it stays as it was, and its jobs wait. */
const struct device_board *link_board(const struct link *link);
const struct scene_queue *link_scenes(const struct link *link);

/* Call this after changing what devices want. Returns the ticket for a read among their jobs. */
uint64_t link_update(struct link *link);

/* Queues a request behind the jobs that devices have now. Returns its ticket, or 0 if it cannot. */
uint64_t link_request_scene(struct link *link, enum openrgb_id id, const char *name);

/* Before an exit: does the jobs that change something, and blocks meanwhile. */
void link_flush(struct link *link);
