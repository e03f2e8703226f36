/* One recording stream, read and analysed on a thread of its own. Callbacks run on the loop. */
#pragma once

#include <systemd/sd-event.h>

#include "lib/audio/settings.h"
#include "protocol/feed/levels.h"

/* How we appear in the server's list of clients. */
#define CAPTURE_CLIENT_NAME "isled"

struct capture;

/* Either may free the capture. */
struct capture_events {
	/* Comes for each block, until the levels are at rest. */
	void (*levels)(void *userdata, const struct levels *levels);
	void (*failed)(void *userdata, const char *cause);
};

/*
 * Give the server's address and the source's own name: with no address libpulse may spawn a
 * server. Returns -EBUSY while too many earlier threads still wait for a frozen one.
 */
MUST_USE int capture_new(sd_event *event, const struct audio_settings *settings,
                         const struct capture_events *events, void *userdata, struct capture **ret);
/* Never waits. The thread closes the stream when its read returns. Accepts NULL. */
void capture_free(struct capture *capture);

/* The name of the stream on the server, which no other has. */
const char *capture_get_stream_name(const struct capture *capture);
