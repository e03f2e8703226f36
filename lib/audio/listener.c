/*
 * The watcher's surveys control the capture: a stream is open only while the source is audible, and
 * its levels are passed on only while the watcher knows that it records that source.
 *
 * Only the timer makes and frees connections, so no callback frees the object that called it.
 */
#include "lib/audio/listener.h"

#include <math.h>
#include <pulse/error.h>

#include "lib/audio/capture.h"
#include "lib/audio/pulse-config.h"
#include "lib/audio/socket-watch.h"
#include "lib/audio/watcher.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"
#include "lib/util/timer.h"

#define RETRY_FIRST (25 * USEC_PER_MSEC)
#define RETRY_MAX (5 * USEC_PER_SEC)
/* Once a watched socket has refused for this long, only a new socket is likely to help. */
#define RETRY_WATCHED_MAX USEC_PER_SEC
#define RETRY_RARELY (300 * USEC_PER_SEC)
#define STEADY_TIME USEC_PER_SEC /* a stream that lasted this long had worked */
#define ANSWER_TIME (2 * USEC_PER_SEC)
/* The wait before disconnecting, so that our request to end the stream is sent first. */
#define PARTING_TIME (50 * USEC_PER_MSEC)
/* Long enough for a change of sinks to settle, and short enough to follow it within a second. */
#define DOUBT_TIME (250 * USEC_PER_MSEC)

enum phase {
	PHASE_APART,      /* the timer connects afresh, or only leaves if nothing is wanted */
	PHASE_CONNECTING, /* the timer says that the server does not answer */
	PHASE_WATCHING,
	PHASE_DOUBTING, /* watching, but the timer connects afresh to check the default sink */
	PHASE_PAUSED,   /* the stream went wrong; the timer tries again */
};

struct listener {
	sd_event *event;
	const struct listener_events *events;
	void *userdata;
	bool wanted;
	struct audio_settings settings;
	struct audio_status status;

	enum phase phase;
	sd_event_source *timer;
	usec_t retry;
	struct socket_watch *socket_watch;
	struct watcher *watcher;
	struct survey survey;
	struct capture *capture;
	uint32_t captured_source;
	usec_t open_time;
};

PRINTF_LIKE(3)
static void set_status(struct listener *listener, enum audio_state state, const char *format, ...)
{
	struct audio_status status = { .state = state };
	va_list arguments;

	va_start(arguments, format);
	text_vformat(status.detail, sizeof(status.detail), format, arguments);
	va_end(arguments);
	text_sanitize(status.detail);
	if (audio_status_equal(&status, &listener->status))
		return;
	listener->status = status;
	listener->events->status(listener->userdata, &status);
}

static const char *server_label(const struct listener *listener)
{
	return listener->settings.server[0] ? listener->settings.server : "the default address";
}

static void enter(struct listener *listener, enum phase phase, usec_t timeout)
{
	listener->phase = phase;
	timer_set(listener->timer, timeout == USEC_NEVER ? USEC_NEVER : clock_now() + timeout);
}

static usec_t back_off(struct listener *listener)
{
	listener->retry = CLAMP(listener->retry * 2, RETRY_FIRST, RETRY_MAX);
	return listener->retry;
}

static void close_stream(struct listener *listener)
{
	if (!listener->capture)
		return;
	watcher_drop_stream(listener->watcher);
	capture_free(TAKE(listener->capture));
}

static void on_levels(void *userdata, const struct levels *levels)
{
	struct listener *listener = userdata;

	if (watcher_trusts_stream(listener->watcher))
		listener->events->levels(listener->userdata, levels);
}

/* Servers end and move streams in their ordinary work, so only a repeat counts as trouble. */
static void on_stream_failed(void *userdata, const char *cause)
{
	struct listener *listener = userdata;

	if (clock_now() - listener->open_time > STEADY_TIME)
		listener->retry = 0;

	enum audio_state state = listener->retry ? AUDIO_UNAVAILABLE : AUDIO_IDLE;

	close_stream(listener);
	enter(listener, PHASE_PAUSED, back_off(listener));
	set_status(listener, state, "cannot record %s: %s", listener->survey.name, cause);
}

static void open_stream(struct listener *listener)
{
	static const struct capture_events events = { on_levels, on_stream_failed };
	struct audio_settings exact = listener->settings;

	text_format(exact.server, sizeof(exact.server), "%s",
	            watcher_get_server(listener->watcher));
	text_format(exact.source, sizeof(exact.source), "%s", listener->survey.name);
	listener->captured_source = listener->survey.source;
	listener->open_time = clock_now();

	int r = capture_new(listener->event, &exact, &events, listener, &listener->capture);

	if (r < 0) {
		on_stream_failed(listener, strerror(-r));
		return;
	}
	watcher_follow_stream(listener->watcher, capture_get_stream_name(listener->capture));
}

static bool is_audible(const struct survey *survey)
{
	return survey->active && !survey->muted;
}

static void act_on_survey(struct listener *listener)
{
	const struct survey *survey = &listener->survey;

	enter(listener, PHASE_WATCHING, USEC_NEVER);
	if (!is_audible(survey) || survey->source != listener->captured_source)
		close_stream(listener);

	if (survey->source == PA_INVALID_INDEX) {
		if (audio_follows_default_sink(&listener->settings))
			set_status(listener, AUDIO_UNAVAILABLE, "the sound server has no sink");
		else
			set_status(
				listener, AUDIO_UNAVAILABLE,
				"the sound server has no source '%s'; 'pactl list short sources' names them",
				listener->settings.source);
	} else if (survey->muted) {
		set_status(
			listener, AUDIO_UNAVAILABLE,
			"%s is muted or at volume 0; see 'pactl set-source-mute' and 'set-source-volume'",
			survey->name);
	} else if (!survey->active) {
		listener->retry = 0;
		set_status(listener, AUDIO_IDLE, "nothing is playing on %s", survey->name);
	} else if (!listener->capture) {
		open_stream(listener);
	} else if (survey->stream_source == survey->source) {
		set_status(listener, AUDIO_LISTENING, "%s%s", survey->name,
		           survey->sink_muted ? ", whose sink is muted" : "");
	} else if (survey->stream_source != PA_INVALID_INDEX) {
		on_stream_failed(listener, "the stream was moved to another source");
	}
}

/*
 * PipeWire withholds a change of default sink from its clients while another one is connecting,
 * as many are at login, and never makes up for it. Only a new connection is sure to know.
 */
static bool may_have_missed_default_sink(const struct listener *listener)
{
	const struct survey *survey = &listener->survey;

	return audio_follows_default_sink(&listener->settings) && !survey->active &&
	       (survey->source == PA_INVALID_INDEX || survey->playing_elsewhere);
}

static void on_surveyed(void *userdata, const struct survey *survey)
{
	struct listener *listener = userdata;
	bool new_connection = listener->phase == PHASE_CONNECTING;

	listener->survey = *survey;
	socket_watch_free(TAKE(listener->socket_watch));
	if (listener->phase == PHASE_APART)
		return;
	if (new_connection)
		listener->retry = 0;
	if (listener->phase != PHASE_PAUSED || !is_audible(survey) ||
	    survey->source != listener->captured_source)
		act_on_survey(listener);
	if (!new_connection && may_have_missed_default_sink(listener))
		enter(listener, PHASE_DOUBTING, DOUBT_TIME);
}

/* Whether nothing but a change to a watched socket is likely to help. */
static bool can_wait_for_socket(const struct listener *listener, int error, const char *address)
{
	const struct socket_watch *watch = listener->socket_watch;

	return watch && (error == PA_ERR_CONNECTIONREFUSED || error == PA_ERR_ACCESS) &&
	       socket_watch_covers(watch, address) &&
	       (listener->retry > RETRY_WATCHED_MAX || !socket_watch_found(watch));
}

static void on_lost(void *userdata, int error, const char *address)
{
	struct listener *listener = userdata;

	if (listener->phase == PHASE_APART)
		return;

	usec_t wait = back_off(listener);

	if (can_wait_for_socket(listener, error, address))
		wait = RETRY_RARELY;
	close_stream(listener);
	enter(listener, PHASE_APART, wait);
	if (error == PA_ERR_ACCESS)
		set_status(
			listener, AUDIO_UNAVAILABLE,
			"the sound server at %s denies access; let this user in, or run isled-audio as its owner",
			server_label(listener));
	else
		set_status(listener, AUDIO_UNAVAILABLE, "no sound server at %s: %s",
		           server_label(listener), pa_strerror(error));
}

static void on_socket_changed(void *userdata)
{
	struct listener *listener = userdata;

	listener->retry = 0;
	enter(listener, PHASE_APART, RETRY_FIRST);
}

static void disconnect(struct listener *listener)
{
	close_stream(listener);
	watcher_free(TAKE(listener->watcher));
	socket_watch_free(TAKE(listener->socket_watch));
}

static void reconnect(struct listener *listener)
{
	static const struct watcher_events events = { on_surveyed, on_lost };

	disconnect(listener);
	if (!listener->wanted) {
		set_status(listener, AUDIO_IDLE, "%s", "");
		return;
	}
	/* The watch comes first, or a socket made just after the attempt would go unseen. */
	listener->socket_watch = socket_watch_new(listener->event, listener->settings.server,
	                                          on_socket_changed, listener);
	enter(listener, PHASE_CONNECTING, ANSWER_TIME);
	listener->watcher = watcher_new(listener->event, &listener->settings, &events, listener);
}

static int on_timer(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	struct listener *listener = userdata;

	if (listener->phase == PHASE_APART || listener->phase == PHASE_DOUBTING)
		reconnect(listener);
	else if (listener->phase == PHASE_CONNECTING)
		set_status(listener, AUDIO_UNAVAILABLE, "the sound server at %s does not answer",
		           server_label(listener));
	else
		act_on_survey(listener);
	return 0;
}

static bool settings_equal(const struct audio_settings *a, const struct audio_settings *b)
{
	return strcmp(a->server, b->server) == 0 && strcmp(a->source, b->source) == 0 &&
	       (a->gain == b->gain || (isnan(a->gain) && isnan(b->gain))) &&
	       a->noise_gate == b->noise_gate;
}

void listener_set(struct listener *listener, const struct audio_settings *settings)
{
	if (settings ? listener->wanted && settings_equal(settings, &listener->settings)
	             : !listener->wanted)
		return;
	listener->wanted = settings;
	if (settings)
		listener->settings = *settings;
	listener->retry = 0;
	enter(listener, PHASE_APART, listener->capture ? PARTING_TIME : 0);
	close_stream(listener);
}

int listener_new(sd_event *event, const struct listener_events *events, void *userdata,
                 struct listener **ret)
{
	CLEANUP(free) struct listener *listener = NEW(struct listener, 1);

	*listener = (struct listener){ .event = event, .events = events, .userdata = userdata };

	int r = timer_new(event, on_timer, listener, &listener->timer);

	if (r < 0)
		return r;
	pulse_config_forbid_shared_memory();
	*ret = TAKE(listener);
	return 0;
}

void listener_free(struct listener *listener)
{
	if (!listener)
		return;
	disconnect(listener);
	sd_event_source_disable_unref(listener->timer);
	free(listener);
}
