/*
 * Levels from one sound server, whatever becomes of it. The daemon and isled-audio both use this.
 * Callbacks run on the loop, never inside a call, and may make any call but listener_free.
 */
#pragma once

#include <systemd/sd-event.h>

#include "lib/audio/settings.h"
#include "protocol/feed/levels.h"
#include "protocol/feed/status.h"

struct listener;

struct listener_events {
	/* They may stop without coming to rest. */
	void (*levels)(void *userdata, const struct levels *levels);
	/* Comes when it changes. It is idle at first. */
	void (*status)(void *userdata, const struct audio_status *status);
};

/* Once, and before any other thread starts. */
MUST_USE int listener_new(sd_event *event, const struct listener_events *events, void *userdata,
                          struct listener **ret);
/* Never waits for the server. Accepts NULL. */
void listener_free(struct listener *listener);

/* Listens with these settings, `delay` aside, or with NULL leaves the server. Repeats are free. */
void listener_set(struct listener *listener, const struct audio_settings *settings);
