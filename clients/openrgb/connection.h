/*
 * One client's socket. The next request is not read until the last has been answered, so a client
 * holds one buffer and one reply, whatever it does.
 */
#pragma once

#include "clients/openrgb/address.h"
#include "clients/openrgb/link.h"

struct connection;

/* The connection puts itself in `*slot`, and takes itself out when it ends. It owns `fd`. */
MUST_USE int connection_open(sd_event *event, struct link *link, int fd, const struct address *peer,
                             struct connection **slot);

/* A `cause` is logged; it may be NULL. */
void connection_close(struct connection *connection, const char *cause);

/* When its last whole request came, or 0. */
usec_t connection_last_request(const struct connection *connection);

/* These pass on the link's events, and may end the connection. */
void connection_board_changed(struct connection *connection);
void connection_device_read(struct connection *connection, size_t device, uint64_t ticket);
void connection_scene_done(struct connection *connection, uint64_t ticket);
