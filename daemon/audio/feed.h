/* The daemon's end of one feed. Nothing that comes from the other end is trusted. */
#pragma once

#include <sys/types.h>
#include <systemd/sd-event.h>

#include "protocol/feed/packet.h"

struct feed;

struct feed_events {
	void (*levels)(void *userdata, struct feed *feed, const struct levels *levels);
	void (*status_changed)(void *userdata, struct feed *feed);
	/* The callee frees the feed. `fault` is the client's mistake, or NULL if it only left. */
	void (*ended)(void *userdata, struct feed *feed, const char *fault);
};

/* Returns the client's end of the socket. */
MUST_USE int feed_new(sd_event *event, uid_t user, const struct feed_events *events, void *userdata,
                      struct feed **ret);
void feed_free(struct feed *feed);

/* Never blocks: if the client has stopped reading, the feed is closed instead. */
void feed_send_request(struct feed *feed, const struct feed_request *request);

uid_t feed_get_user(const struct feed *feed);
/* Its detail is printable. */
const struct audio_status *feed_get_status(const struct feed *feed);
