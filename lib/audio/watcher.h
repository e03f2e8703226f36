/*
 * A connection that only watches the sound server. It tells what the simple API cannot: which
 * source is meant, whether anything plays there, and where the server has put our stream.
 */
#pragma once

#include <pulse/def.h>
#include <systemd/sd-event.h>

#include "lib/audio/settings.h"

struct watcher;

struct survey {
	uint32_t source;        /* PA_INVALID_INDEX if there is no such source */
	char name[256];         /* the source's own */
	bool active;            /* something plays into it, or it is not a monitor */
	bool playing_elsewhere; /* something plays into another sink */
	bool muted;             /* or its volume is 0 */
	bool sink_muted;        /* which silences the monitor of some sinks only */
	uint32_t stream_source; /* what our stream records; PA_INVALID_INDEX until that is known */
};

/* Neither may free the watcher. */
struct watcher_events {
	/* Comes on connecting, and after each change on the server. */
	void (*surveyed)(void *userdata, const struct survey *survey);
	/*
	 * The connection failed or ended, with one of PulseAudio's codes and the address that was
	 * tried last, or "". May come inside _new.
	 */
	void (*lost)(void *userdata, int error, const char *address);
};

/* Never spawns a server. */
struct watcher *watcher_new(sd_event *event, const struct audio_settings *settings,
                            const struct watcher_events *events, void *userdata);
void watcher_free(struct watcher *watcher);

/* The address that answered. */
const char *watcher_get_server(const struct watcher *watcher);

/* Looks out for the stream of that name, which must last until it is dropped. */
void watcher_follow_stream(struct watcher *watcher, const char *name);
/* Asks the server to end the stream, which wakes a thread that is waiting for samples. */
void watcher_drop_stream(struct watcher *watcher);
/* Whether the stream was seen on the right source, with no sign since that it may have moved. */
bool watcher_trusts_stream(const struct watcher *watcher);
