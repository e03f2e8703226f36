/*
 * Levels from one sound server, across its restarts. The daemon and isled-audio both use this.
 * Callbacks run on the loop, never inside a call, and may make any call but listener_free.
 */
#pragma once

#include <systemd/sd-event.h>

#include "lib/audio/settings.h"
#include "protocol/feed/levels.h"
#include "protocol/feed/status.h"

struct listener;

struct listener_events {
	/* The calls may stop without a last one at rest. */
	void (*levels)(void *userdata, const struct levels *levels);
	/* Comes when it changes. It is idle at first. */
	void (*status)(void *userdata, const struct audio_status *status);
};

/* Call once, before any other thread starts: it changes the environment. */
MUST_USE int listener_new(sd_event *event, const struct listener_events *events, void *userdata,
                          struct listener **ret);
/* Never waits for the server. Accepts NULL. */
void listener_free(struct listener *listener);

/* Listens with these settings (`delay` is unused), or disconnects if NULL. Cheap if unchanged. */
void listener_set(struct listener *listener, const struct audio_settings *settings);
