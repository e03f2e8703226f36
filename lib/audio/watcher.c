/* Events say only that something changed, so each one leads to a fresh survey of the server. */
#include "lib/audio/watcher.h"

#include <pulse/context.h>
#include <pulse/introspect.h>
#include <pulse/subscribe.h>
#include <string.h>

#include "lib/audio/capture.h"
#include "lib/audio/pulse-loop.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"

struct watcher {
	pa_mainloop_api api;
	pa_context *context;
	struct audio_settings settings;
	const struct watcher_events *events;
	void *userdata;

	struct survey survey;
	uint32_t sink; /* whose monitor the source is */
	bool sink_runs;
	unsigned awaited; /* answers still to come */
	bool outdated;    /* something changed after the survey began */
	bool maybe_moved; /* and it could have been our stream */

	const char *stream_name;
	uint32_t stream;
	bool trusted;
};

static void begin_survey(struct watcher *watcher);

static void forget(pa_operation *operation)
{
	if (operation)
		pa_operation_unref(operation);
}

/* A question that cannot be sent is never answered, but then the connection is being lost. */
static void await(struct watcher *watcher, pa_operation *question)
{
	watcher->awaited++;
	forget(question);
}

static void report_lost(struct watcher *watcher)
{
	const char *address = watcher->context ? pa_context_get_server(watcher->context) : NULL;

	watcher->events->lost(watcher->userdata, pa_context_errno(watcher->context), address ?: "");
}

static void answered(struct watcher *watcher)
{
	struct survey *survey = &watcher->survey;

	if (--watcher->awaited > 0)
		return;
	/* A question that timed out looks like one about a thing that does not exist. */
	if (pa_context_errno(watcher->context) == PA_ERR_TIMEOUT) {
		report_lost(watcher);
		return;
	}
	/*
	 * PipeWire lists no stream for a link from another sink. The linked sink runs even in
	 * silence, so the link counts only while something plays elsewhere.
	 */
	survey->active |= watcher->sink_runs && survey->playing_elsewhere;
	watcher->trusted = !watcher->maybe_moved && survey->source != PA_INVALID_INDEX &&
	                   survey->stream_source == survey->source;
	watcher->events->surveyed(watcher->userdata, survey);
	if (watcher->outdated)
		begin_survey(watcher);
}

static void on_playback(pa_context *context UNUSED, const pa_sink_input_info *info, int end,
                        void *userdata)
{
	struct watcher *watcher = userdata;

	if (end)
		answered(watcher);
	else if (!info->corked && info->sink == watcher->sink)
		watcher->survey.active = true;
	else if (!info->corked)
		watcher->survey.playing_elsewhere = true;
}

static void on_recording(pa_context *context UNUSED, const pa_source_output_info *info, int end,
                         void *userdata)
{
	struct watcher *watcher = userdata;

	if (end) {
		answered(watcher);
	} else if (watcher->stream_name && info->name &&
	           strcmp(info->name, watcher->stream_name) == 0) {
		watcher->stream = info->index;
		watcher->survey.stream_source = info->source;
	}
}

static void on_sink(pa_context *context UNUSED, const pa_sink_info *info, int end, void *userdata)
{
	struct watcher *watcher = userdata;

	if (end) {
		answered(watcher);
		return;
	}
	watcher->sink_runs = info->state == PA_SINK_RUNNING;
	watcher->survey.sink_muted = info->mute;
}

static void on_source(pa_context *context, const pa_source_info *info, int end, void *userdata)
{
	struct watcher *watcher = userdata;
	struct survey *survey = &watcher->survey;

	if (end)
		answered(watcher);
	if (end || !info->name)
		return;
	survey->source = info->index;
	text_format(survey->name, sizeof(survey->name), "%s", info->name);
	survey->muted = info->mute ||
	                (pa_cvolume_valid(&info->volume) && pa_cvolume_is_muted(&info->volume));
	watcher->sink = info->monitor_of_sink;
	if (watcher->sink == PA_INVALID_INDEX) {
		survey->active = true;
		return;
	}
	await(watcher, pa_context_get_sink_info_by_index(context, watcher->sink, on_sink, watcher));
	await(watcher, pa_context_get_sink_input_info_list(context, on_playback, watcher));
}

static void ask_about_source(struct watcher *watcher, const char *name)
{
	await(watcher,
	      pa_context_get_source_info_by_name(watcher->context, name, on_source, watcher));
}

static void on_default_sink(pa_context *context UNUSED, const pa_sink_info *info, int end,
                            void *userdata)
{
	if (end)
		answered(userdata);
	else if (info->monitor_source_name)
		ask_about_source(userdata, info->monitor_source_name);
}

static void begin_survey(struct watcher *watcher)
{
	pa_context *context = watcher->context;

	watcher->outdated = watcher->maybe_moved = watcher->sink_runs = false;
	watcher->survey =
		(struct survey){ .source = PA_INVALID_INDEX, .stream_source = PA_INVALID_INDEX };
	if (audio_follows_default_sink(&watcher->settings))
		await(watcher, pa_context_get_sink_info_by_name(context, "@DEFAULT_SINK@",
		                                                on_default_sink, watcher));
	else
		ask_about_source(watcher, watcher->settings.source);
	await(watcher, pa_context_get_source_output_info_list(context, on_recording, watcher));
}

static void on_change(pa_context *context UNUSED, pa_subscription_event_type_t type, uint32_t index,
                      void *userdata)
{
	struct watcher *watcher = userdata;
	unsigned facility = type & PA_SUBSCRIPTION_EVENT_FACILITY_MASK;
	bool removal = (type & PA_SUBSCRIPTION_EVENT_TYPE_MASK) == PA_SUBSCRIPTION_EVENT_REMOVE;
	bool ours = watcher->stream == PA_INVALID_INDEX || index == watcher->stream;

	if (facility == PA_SUBSCRIPTION_EVENT_SOURCE_OUTPUT
	            ? ours
	            : removal && facility != PA_SUBSCRIPTION_EVENT_SINK_INPUT) {
		watcher->maybe_moved = true;
		watcher->trusted = false;
	}
	watcher->outdated = true;
	if (watcher->awaited == 0)
		begin_survey(watcher);
}

static void on_state(pa_context *context, void *userdata)
{
	const pa_subscription_mask_t changes =
		PA_SUBSCRIPTION_MASK_SERVER | PA_SUBSCRIPTION_MASK_SINK |
		PA_SUBSCRIPTION_MASK_SOURCE | PA_SUBSCRIPTION_MASK_SINK_INPUT |
		PA_SUBSCRIPTION_MASK_SOURCE_OUTPUT;
	struct watcher *watcher = userdata;
	pa_context_state_t state = pa_context_get_state(context);

	if (state == PA_CONTEXT_READY) {
		pa_context_set_subscribe_callback(context, on_change, watcher);
		forget(pa_context_subscribe(context, changes, NULL, NULL));
		begin_survey(watcher);
	} else if (!PA_CONTEXT_IS_GOOD(state)) {
		watcher->trusted = false;
		report_lost(watcher);
	}
}

struct watcher *watcher_new(sd_event *event, const struct audio_settings *settings,
                            const struct watcher_events *events, void *userdata)
{
	struct watcher *watcher = NEW(struct watcher, 1);

	*watcher = (struct watcher){
		.api = pulse_loop_api(event),
		.settings = *settings,
		.events = events,
		.userdata = userdata,
		.stream = PA_INVALID_INDEX,
	};
	watcher->context = pa_context_new(&watcher->api, CAPTURE_CLIENT_NAME);
	if (!watcher->context ||
	    pa_context_connect(watcher->context, settings->server[0] ? settings->server : NULL,
	                       PA_CONTEXT_NOAUTOSPAWN, NULL) < 0)
		report_lost(watcher);
	else
		pa_context_set_state_callback(watcher->context, on_state, watcher);
	return watcher;
}

void watcher_free(struct watcher *watcher)
{
	if (!watcher)
		return;
	if (watcher->context) {
		pa_context_set_state_callback(watcher->context, NULL, NULL);
		pa_context_disconnect(watcher->context);
		pa_context_unref(watcher->context);
	}
	free(watcher);
}

const char *watcher_get_server(const struct watcher *watcher)
{
	return pa_context_get_server(watcher->context);
}

void watcher_follow_stream(struct watcher *watcher, const char *name)
{
	watcher->stream_name = name;
	watcher->stream = watcher->survey.stream_source = PA_INVALID_INDEX;
	watcher->trusted = false;
}

void watcher_drop_stream(struct watcher *watcher)
{
	if (watcher->stream != PA_INVALID_INDEX)
		forget(pa_context_kill_source_output(watcher->context, watcher->stream, NULL,
		                                     NULL));
	watcher_follow_stream(watcher, NULL);
}

bool watcher_trusts_stream(const struct watcher *watcher)
{
	return watcher->trusted;
}
