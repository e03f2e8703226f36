/* The messages that go to the daemon, and what their replies say. None of them starts it. */
#pragma once

#include "clients/openrgb/board.h"
#include "clients/openrgb/scene-queue.h"

/* One of the calls that fetch the board. */
struct board_query {
	const char *list; /* a property of the Manager, or NULL for its objects */
	int (*read)(sd_bus_message *reply, record_visitor visit, void *board);
	record_visitor visit;
};

/* In order. The last row is zeroed. */
extern const struct board_query board_queries[];

/* The caller unrefs the message, after a failure too. A job that needs no call leaves it NULL. */
MUST_USE int call_for_query(sd_bus *bus, const struct board_query *query, sd_bus_message **ret);
MUST_USE int call_for_job(sd_bus *bus, const struct device_board *board,
                          const struct device *device, enum device_job job, sd_bus_message **ret);
MUST_USE int call_for_scene(sd_bus *bus, const struct scene_request *request, sd_bus_message **ret);

/* Stores the reply to a job in its device. */
MUST_USE int call_read_result(sd_bus_message *reply, const struct mode_list *modes,
                              struct device *device, enum device_job job);
