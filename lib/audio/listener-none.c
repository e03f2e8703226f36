/* Takes the place of listener.c in a build without PulseAudio. */
#include "lib/audio/listener.h"
#include "lib/util/memory.h"

struct listener {
	sd_event_source *announcement;
	const struct listener_events *events;
	void *userdata;
};

static int announce(sd_event_source *source UNUSED, void *userdata)
{
	static const struct audio_status status = {
		AUDIO_UNAVAILABLE,
		"isled was built without sound capture (the meson option 'audio')"
	};
	struct listener *listener = userdata;

	listener->events->status(listener->userdata, &status);
	return 0;
}

int listener_new(sd_event *event, const struct listener_events *events, void *userdata,
                 struct listener **ret)
{
	CLEANUP(free) struct listener *listener = NEW(struct listener, 1);

	*listener = (struct listener){ .events = events, .userdata = userdata };

	int r = sd_event_add_defer(event, &listener->announcement, announce, listener);

	if (r < 0)
		return r;
	*ret = TAKE(listener);
	return 0;
}

void listener_free(struct listener *listener)
{
	if (!listener)
		return;
	sd_event_source_disable_unref(listener->announcement);
	free(listener);
}

void listener_set(struct listener *listener UNUSED, const struct audio_settings *settings UNUSED)
{
}
