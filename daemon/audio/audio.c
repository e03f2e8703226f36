#include "daemon/audio/audio.h"

#include <errno.h>
#include <math.h>

#include "daemon/audio/feed.h"
#include "daemon/audio/mixer.h"
#include "lib/audio/listener.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"
#include "lib/util/timer.h"

#define FEEDS_MAX 16
#define FEEDS_PER_USER 4
#define TIMER_NOTICE (50 * USEC_PER_MSEC) /* longer than the time between two blocks */

struct audio {
	sd_event *event;
	struct audio_events events;
	void *userdata;
	struct audio_settings settings;
	bool wanted;

	struct listener *listener;
	struct audio_status own_status;
	struct feed *feeds[FEEDS_MAX];
	size_t feed_count;
	struct log_limit feed_log_limit, status_log_limit;

	struct audio_status status;
	sd_event_source *announcement;

	sd_event_source *timer;
	usec_t timer_time;
	struct mixer mixer;
};

static bool has_own_source(const struct audio *audio)
{
	return strcmp(audio->settings.source, AUDIO_NO_SOURCE) != 0;
}

static bool is_better(enum audio_state state, enum audio_state than)
{
	return state != than && (state == AUDIO_LISTENING || than == AUDIO_UNAVAILABLE);
}

/* Reports the status of the best source: listening before idle, and idle before unavailable. */
static struct audio_status combine_status(const struct audio *audio)
{
	static const struct audio_status unwanted = { AUDIO_IDLE, "no effect needs sound" };
	static const struct audio_status unfed = {
		AUDIO_UNAVAILABLE, "source is none, and isled-audio is not running in any session"
	};

	if (!audio->wanted)
		return unwanted;

	struct audio_status best = has_own_source(audio) ? audio->own_status : unfed;

	for (size_t i = 0; i < audio->feed_count; i++) {
		const struct audio_status *status = feed_get_status(audio->feeds[i]);

		if (best.state != AUDIO_UNAVAILABLE && !is_better(status->state, best.state))
			continue;
		best.state = status->state;
		text_format(best.detail, sizeof(best.detail), "%s (from the session of user %ju)",
		            status->detail[0] ? status->detail : "a feed",
		            (uintmax_t)feed_get_user(audio->feeds[i]));
	}
	if (!best.detail[0])
		text_format(best.detail, sizeof(best.detail), "connecting to the sound server");
	return best;
}

static void update_status(struct audio *audio)
{
	struct audio_status status = combine_status(audio);

	if (audio_status_equal(&status, &audio->status))
		return;
	audio->status = status;
	(void)sd_event_source_set_enabled(audio->announcement, SD_EVENT_ONESHOT);
}

static int announce_status(sd_event_source *source UNUSED, void *userdata)
{
	struct audio *audio = userdata;
	bool warn = audio->status.state == AUDIO_UNAVAILABLE &&
	            log_limit_allows(&audio->status_log_limit, clock_now());

	log_message(warn ? LOG_WARNING : LOG_DEBUG, "Audio: %s", audio->status.detail);
	audio->events.state_changed(audio->userdata);
	return 0;
}

/* Each block puts off the fade. To save system calls, the timer follows only when nearly due. */
static void schedule(struct audio *audio)
{
	usec_t next = mixer_next(&audio->mixer);

	if (next >= audio->timer_time && next != USEC_NEVER &&
	    audio->timer_time > clock_now() + TIMER_NOTICE)
		return;
	audio->timer_time = next;
	timer_set(audio->timer, MAX(next, 0));
}

static void deliver(struct audio *audio, usec_t now)
{
	struct levels levels;

	if (mixer_take(&audio->mixer, now, &levels))
		audio->events.levels(audio->userdata, &levels);
	schedule(audio);
}

static int on_timer(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	struct audio *audio = userdata;

	audio->timer_time = USEC_NEVER;
	deliver(audio, clock_now());
	return 0;
}

static void hear(struct audio *audio, const void *source, const struct levels *levels)
{
	usec_t now = clock_now();

	if (!audio->wanted)
		return;
	mixer_offer(&audio->mixer, source, levels, now);
	deliver(audio, now);
}

static void source_changed(struct audio *audio, const void *source, enum audio_state state)
{
	if (state != AUDIO_LISTENING) {
		mixer_withdraw(&audio->mixer, source, clock_now());
		schedule(audio);
	}
	update_status(audio);
}

static void on_own_levels(void *userdata, const struct levels *levels)
{
	struct audio *audio = userdata;

	hear(audio, audio->listener, levels);
}

static void on_own_status(void *userdata, const struct audio_status *status)
{
	struct audio *audio = userdata;

	audio->own_status = *status;
	source_changed(audio, audio->listener, status->state);
}

static void on_feed_levels(void *userdata, struct feed *feed, const struct levels *levels)
{
	hear(userdata, feed, levels);
}

static void on_feed_status(void *userdata, struct feed *feed)
{
	source_changed(userdata, feed, feed_get_status(feed)->state);
}

static void on_feed_ended(void *userdata, struct feed *feed, const char *fault)
{
	struct audio *audio = userdata;
	size_t kept = 0;

	if (fault && log_limit_allows(&audio->feed_log_limit, clock_now()))
		log_warning("Closed an audio feed of user %ju: %s", (uintmax_t)feed_get_user(feed),
		            fault);
	for (size_t i = 0; i < audio->feed_count; i++)
		if (audio->feeds[i] != feed)
			audio->feeds[kept++] = audio->feeds[i];
	audio->feed_count = kept;
	source_changed(audio, feed, AUDIO_UNAVAILABLE);
	feed_free(feed);
}

static void instruct_feed(const struct audio *audio, struct feed *feed)
{
	struct feed_request request = { audio->wanted, audio->settings.gain,
		                        audio->settings.noise_gate };

	feed_send_request(feed, &request);
}

static void instruct_sources(struct audio *audio)
{
	listener_set(audio->listener,
	             audio->wanted && has_own_source(audio) ? &audio->settings : NULL);
	for (size_t i = 0; i < audio->feed_count; i++)
		instruct_feed(audio, audio->feeds[i]);
	schedule(audio);
	update_status(audio);
}

DEFINE_CLEANUP(struct audio *, audio_free)

int audio_new(sd_event *event, const struct audio_events *events, void *userdata,
              struct audio **ret)
{
	static const struct listener_events listener_events = { on_own_levels, on_own_status };
	CLEANUP(audio_free) struct audio *audio = NEW(struct audio, 1);

	audio->event = event;
	audio->events = *events;
	audio->userdata = userdata;
	audio->settings = (struct audio_settings){ .source = AUDIO_NO_SOURCE, .gain = NAN };
	audio->status = combine_status(audio);
	audio->timer_time = USEC_NEVER;

	int r = timer_new(event, on_timer, audio, &audio->timer);

	if (r >= 0)
		r = sd_event_add_defer(event, &audio->announcement, announce_status, audio);
	if (r >= 0)
		r = sd_event_source_set_enabled(audio->announcement, SD_EVENT_OFF);
	if (r >= 0)
		r = listener_new(event, &listener_events, audio, &audio->listener);
	if (r < 0)
		return r;
	*ret = TAKE(audio);
	return 0;
}

void audio_free(struct audio *audio)
{
	if (!audio)
		return;
	listener_free(audio->listener);
	for (size_t i = 0; i < audio->feed_count; i++)
		feed_free(audio->feeds[i]);
	sd_event_source_disable_unref(audio->announcement);
	sd_event_source_disable_unref(audio->timer);
	free(audio);
}

void audio_configure(struct audio *audio, const struct audio_settings *settings)
{
	audio->settings = *settings;
	audio->mixer.delay = settings->delay;
	instruct_sources(audio);
}

void audio_set_wanted(struct audio *audio, bool wanted)
{
	if (wanted == audio->wanted)
		return;
	audio->wanted = wanted;
	if (!wanted)
		mixer_silence(&audio->mixer, clock_now());
	instruct_sources(audio);
}

enum audio_state audio_get_state(const struct audio *audio)
{
	return audio->status.state;
}

const char *audio_get_detail(const struct audio *audio)
{
	return audio->status.detail;
}

int audio_open_feed(struct audio *audio, uid_t user)
{
	static const struct feed_events events = { on_feed_levels, on_feed_status, on_feed_ended };
	struct feed *feed;
	size_t own = 0;

	for (size_t i = 0; i < audio->feed_count; i++)
		own += feed_get_user(audio->feeds[i]) == user;
	if (audio->feed_count == FEEDS_MAX || own == FEEDS_PER_USER)
		return -E2BIG;

	int fd = feed_new(audio->event, user, &events, audio, &feed);

	if (fd < 0)
		return fd;
	audio->feeds[audio->feed_count++] = feed;
	instruct_feed(audio, feed);
	update_status(audio);
	return fd;
}
