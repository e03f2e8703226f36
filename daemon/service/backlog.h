/*
 * The messages that the bus has not yet taken from us.
 *
 * dbus-daemon stops reading from a sender once too much of its output waits for clients that do not
 * read. sd-bus then queues whatever it is given, and tells only the number of messages. So a long
 * message is made only when the backlog is empty, and a short one only until it is full.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "lib/util/macros.h"

bool backlog_is_empty(sd_bus *bus);
bool backlog_is_full(sd_bus *bus);

/* Sends what the bus takes within a second, and closes the connection. */
void backlog_close(sd_bus *bus);

struct backlog_watch;

MUST_USE int backlog_watch_new(sd_bus *bus, void (*emptied)(void *userdata), void *userdata,
                               struct backlog_watch **ret);
void backlog_watch_free(struct backlog_watch *watch);

/* Has `emptied` called once, from the loop, when the backlog is empty. */
void backlog_watch_start(struct backlog_watch *watch);
