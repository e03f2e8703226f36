#include "clients/audio/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>

#include "lib/audio/listener.h"
#include "lib/util/descriptor.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"
#include "protocol/dbus/names.h"
#include "protocol/feed/packet.h"

#define RETRY_FIRST (250 * USEC_PER_MSEC)
#define RETRY_MAX (30 * USEC_PER_SEC)

struct relay {
	sd_bus *bus;
	sd_bus_slot *match, *call;
	sd_event_source *timer; /* asks for a feed */
	usec_t retry;           /* the last wait; 0 if nothing has gone wrong since */
	sd_event_source *feed;

	struct audio_settings settings;
	struct listener *listener;
	struct audio_status status;
	bool status_unsent;
};

/* Never waits for a daemon that is behind. Levels are then dropped, as newer ones follow. */
static bool send_packet(const struct relay *relay, const struct feed_packet *packet)
{
	uint8_t bytes[FEED_PACKET_MAX];
	size_t size = feed_packet_encode(packet, bytes);

	return send(sd_event_source_get_io_fd(relay->feed), bytes, size,
	            MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

static void send_status(struct relay *relay)
{
	struct feed_packet packet = { FEED_STATUS, .status = relay->status };

	relay->status_unsent = !send_packet(relay, &packet);
	(void)sd_event_source_set_io_events(relay->feed,
	                                    EPOLLIN | (relay->status_unsent ? EPOLLOUT : 0));
}

static void on_levels(void *userdata, const struct levels *levels)
{
	struct relay *relay = userdata;

	if (relay->feed)
		(void)send_packet(relay, &(struct feed_packet){ FEED_LEVELS, .levels = *levels });
}

static void on_status(void *userdata, const struct audio_status *status)
{
	struct relay *relay = userdata;

	relay->status = *status;
	log_debug("Audio: %s", status->detail[0] ? status->detail : "not wanted");
	if (relay->feed)
		send_status(relay);
}

static void close_feed(struct relay *relay)
{
	relay->feed = sd_event_source_disable_unref(relay->feed);
	listener_set(relay->listener, NULL);
}

/* Only the first of a run of failures is worth a line in the journal. */
static void try_later(struct relay *relay, const char *cause)
{
	log_message(relay->retry ? LOG_DEBUG : LOG_WARNING, "No feed to isledd, trying again: %s",
	            cause);
	close_feed(relay);
	relay->retry = CLAMP(relay->retry * 2, RETRY_FIRST, RETRY_MAX);
	timer_set(relay->timer, clock_now() + relay->retry);
}

static int on_feed(sd_event_source *source UNUSED, int fd, uint32_t revents UNUSED, void *userdata)
{
	struct relay *relay = userdata;
	uint8_t bytes[FEED_PACKET_MAX + 1];
	struct feed_packet packet;
	ssize_t size = recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT);

	if (size < 0 && errno == EAGAIN) {
		if (relay->status_unsent)
			send_status(relay);
	} else if (size <= 0) {
		try_later(relay, "it closed the feed");
	} else if (feed_packet_decode(bytes, (size_t)size, &packet) < 0 ||
	           packet.type != FEED_REQUEST) {
		try_later(relay, "it speaks another version; restart both after an upgrade");
	} else {
		relay->retry = 0;
		relay->settings.gain = packet.request.gain;
		relay->settings.noise_gate = packet.request.noise_gate;
		listener_set(relay->listener, packet.request.wanted ? &relay->settings : NULL);
	}
	return 0;
}

static int adopt_feed(struct relay *relay, sd_bus_message *reply)
{
	int borrowed;
	int r = sd_bus_message_read(reply, "h", &borrowed);

	if (r <= 0)
		return r < 0 ? r : -EBADMSG;
	r = descriptor_watch(sd_bus_get_event(relay->bus), fcntl(borrowed, F_DUPFD_CLOEXEC, 3),
	                     EPOLLIN, on_feed, relay, &relay->feed);
	if (r < 0)
		return r;
	log_info("Feeding isledd");
	send_status(relay);
	return 0;
}

static int on_reply(sd_bus_message *reply, void *userdata, sd_bus_error *ret_error UNUSED)
{
	struct relay *relay = userdata;
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	int r;

	if (sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN,
	                           SD_BUS_ERROR_NAME_HAS_NO_OWNER))
		log_info("Waiting for isledd");
	else if (error)
		try_later(relay, error->message ? error->message : error->name);
	else if ((r = adopt_feed(relay, reply)) < 0)
		try_later(relay, strerror(-r));
	return 0;
}

/* Logging in is no reason to start the daemon, so the call does not activate it. */
static int ask_for_feed(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	struct relay *relay = userdata;
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;
	int r = sd_bus_message_new_method_call(relay->bus, &call, ISLED_BUS_NAME,
	                                       ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE,
	                                       "OpenAudioFeed");

	close_feed(relay);
	relay->call = sd_bus_slot_unref(relay->call);
	if (r >= 0)
		r = sd_bus_message_set_auto_start(call, false);
	if (r >= 0)
		r = sd_bus_call_async(relay->bus, &relay->call, call, on_reply, relay, 0);
	if (r < 0)
		try_later(relay, strerror(-r));
	return 0;
}

static int on_owner_changed(sd_bus_message *signal UNUSED, void *userdata,
                            sd_bus_error *ret_error UNUSED)
{
	struct relay *relay = userdata;

	relay->retry = 0;
	timer_set(relay->timer, clock_now());
	return 0;
}

int relay_new(sd_bus *bus, const struct audio_settings *settings, struct relay **ret)
{
	static const struct listener_events events = { on_levels, on_status };
	CLEANUP(relay_free) struct relay *relay = NEW(struct relay, 1);
	sd_event *event = sd_bus_get_event(bus);

	*relay = (struct relay){ .bus = bus, .settings = *settings };

	int r = listener_new(event, &events, relay, &relay->listener);

	if (r >= 0)
		r = timer_new(event, ask_for_feed, relay, &relay->timer);
	if (r >= 0)
		r = sd_bus_add_match(bus, &relay->match, ISLED_OWNER_MATCH, on_owner_changed,
		                     relay);
	if (r < 0)
		return r;
	timer_set(relay->timer, clock_now());
	*ret = TAKE(relay);
	return 0;
}

void relay_free(struct relay *relay)
{
	if (!relay)
		return;
	listener_free(relay->listener);
	sd_event_source_disable_unref(relay->feed);
	sd_event_source_disable_unref(relay->timer);
	sd_bus_slot_unref(relay->call);
	sd_bus_slot_unref(relay->match);
	free(relay);
}
