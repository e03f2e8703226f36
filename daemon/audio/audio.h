/*
 * Sound levels as the event loop sees them: the loudest of the daemon's own capture and the feeds
 * from desktop sessions. Nothing here blocks, and callbacks run on the loop, never inside a call.
 */
#pragma once

#include <sys/types.h>
#include <systemd/sd-event.h>

#include "lib/audio/settings.h"
#include "protocol/feed/levels.h"
#include "protocol/feed/status.h"

struct audio;

struct audio_events {
	/* New levels, after the delay. When the sound stops, a last call gives levels at rest. */
	void (*levels)(void *userdata, const struct levels *levels);
	/* The state or its detail changed. */
	void (*state_changed)(void *userdata);
};

/* Call once, before any other thread starts: it changes the environment. */
MUST_USE int audio_new(sd_event *event, const struct audio_events *events, void *userdata,
                       struct audio **ret);
/* Takes well under a second, even with a frozen server. Accepts NULL. */
void audio_free(struct audio *audio);

/* At start and on each reload. Unchanged settings disturb nothing. */
void audio_configure(struct audio *audio, const struct audio_settings *settings);

/* Whether anything needs levels. Cheap when it does not change. */
void audio_set_wanted(struct audio *audio, bool wanted);

enum audio_state audio_get_state(const struct audio *audio);
/* The source that is recorded, or why there is none. Printable UTF-8. */
const char *audio_get_detail(const struct audio *audio);

/* Returns the client's end of a new feed, which the caller closes, or -E2BIG for too many. */
MUST_USE int audio_open_feed(struct audio *audio, uid_t user);
