/* Notices a sound server's socket appearing, so that waiting for a server needs no polling. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

struct socket_watch;

/*
 * `server` is a list of PulseAudio addresses, or empty for its default. Returns NULL if any of
 * them cannot be watched. `changed` must not free the watch, but should have it made afresh soon:
 * what appeared may be only a folder on the way to the socket.
 */
struct socket_watch *socket_watch_new(sd_event *event, const char *server,
                                      void (*changed)(void *userdata), void *userdata);
void socket_watch_free(struct socket_watch *watch);

/* Whether one of the sockets was there when the watch was made. */
bool socket_watch_found(const struct socket_watch *watch);

/* Whether it watches an address that libpulse has tried. client.conf may have named another. */
bool socket_watch_covers(const struct socket_watch *watch, const char *address);
