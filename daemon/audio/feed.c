#include "daemon/audio/feed.h"

#include <errno.h>
#include <sys/socket.h>

#include "lib/util/clock.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"

/*
 * A feed normally sends 50 packets a second. The limit counts wake-ups (turns), not packets, so
 * that a feed is not closed for the packets that piled up while the daemon was busy.
 */
#define PACKETS_PER_TURN 32
#define TURNS_PER_SEC 250

struct feed {
	sd_event_source *source;
	uid_t user;
	bool has_status;
	struct audio_status status;
	usec_t second_start;
	unsigned turns;
	const struct feed_events *events;
	void *userdata;
};

/* The newest of each kind among the packets of a turn. */
struct batch {
	bool has_levels;
	bool has_status; /* in this turn or an earlier one */
	struct levels levels;
	struct audio_status status;
};

static int receive(int fd, struct batch *batch)
{
	for (unsigned i = 0; i < PACKETS_PER_TURN; i++) {
		uint8_t bytes[FEED_PACKET_MAX + 1];
		struct feed_packet packet;
		ssize_t size = recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT);

		if (size <= 0)
			return size < 0 && errno == EAGAIN ? 0 : -ECONNRESET;

		int r = feed_packet_decode(bytes, (size_t)size, &packet);

		if (r < 0)
			return r;
		if (packet.type == FEED_LEVELS) {
			batch->has_levels = true;
			batch->levels = packet.levels;
			/* The status packet is optional. */
			if (!batch->has_status)
				batch->status.state = AUDIO_LISTENING;
		} else if (packet.type == FEED_STATUS) {
			batch->has_status = true;
			batch->status = packet.status;
			text_sanitize(batch->status.detail);
		} else {
			return -EBADMSG;
		}
	}
	return 0;
}

static bool floods(struct feed *feed, usec_t now)
{
	if (now - feed->second_start >= USEC_PER_SEC) {
		feed->second_start = now;
		feed->turns = 0;
	}
	return ++feed->turns > TURNS_PER_SEC;
}

static const char *describe_fault(int error)
{
	switch (error) {
	case -ENOBUFS:
		return "it sends too fast";
	case -EPROTONOSUPPORT:
		return "it speaks another version; restart isled-audio after an upgrade";
	case -EBADMSG:
		return "it sent a malformed packet";
	default:
		return NULL;
	}
}

static int on_readable(sd_event_source *source UNUSED, int fd, uint32_t revents UNUSED,
                       void *userdata)
{
	struct feed *feed = userdata;
	struct batch batch = { .has_status = feed->has_status, .status = feed->status };
	int r = floods(feed, clock_now()) ? -ENOBUFS : receive(fd, &batch);

	if (r < 0) {
		feed->events->ended(feed->userdata, feed, describe_fault(r));
		return 0;
	}
	feed->has_status = batch.has_status;
	if (batch.has_levels)
		feed->events->levels(feed->userdata, feed, &batch.levels);
	if (!audio_status_equal(&batch.status, &feed->status)) {
		feed->status = batch.status;
		feed->events->status_changed(feed->userdata, feed);
	}
	return 0;
}

int feed_new(sd_event *event, uid_t user, const struct feed_events *events, void *userdata,
             struct feed **ret)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
		return -errno;

	CLEANUP(close) int ours = ends[0];
	CLEANUP(close) int theirs = ends[1];
	CLEANUP(free) struct feed *feed = NEW(struct feed, 1);

	*feed = (struct feed){ .user = user, .events = events, .userdata = userdata };

	int r = sd_event_add_io(event, &feed->source, ours, EPOLLIN, on_readable, feed);

	if (r < 0)
		return r;
	(void)sd_event_source_set_io_fd_own(feed->source, true);
	(void)TAKE_FD(ours);
	*ret = TAKE(feed);
	return TAKE_FD(theirs);
}

void feed_free(struct feed *feed)
{
	if (!feed)
		return;
	sd_event_source_disable_unref(feed->source);
	free(feed);
}

void feed_send_request(struct feed *feed, const struct feed_request *request)
{
	struct feed_packet packet = { .type = FEED_REQUEST, .request = *request };
	uint8_t bytes[FEED_PACKET_MAX];
	size_t size = feed_packet_encode(&packet, bytes);
	int fd = sd_event_source_get_io_fd(feed->source);

	if (send(fd, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
		(void)shutdown(fd, SHUT_RDWR);
}

uid_t feed_get_user(const struct feed *feed)
{
	return feed->user;
}

const struct audio_status *feed_get_status(const struct feed *feed)
{
	return &feed->status;
}
