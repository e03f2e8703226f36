#include "clients/openrgb/connection.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>

#include "clients/openrgb/session.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"

/* How long a client may take to finish a packet, or to read a reply. */
#define PATIENCE (10 * USEC_PER_SEC)

struct connection {
	struct connection **slot;
	struct address_text peer;
	struct session session;
	int fd;
	sd_event_source *io, *timer;
	usec_t last_request;
	usec_t deadline; /* or USEC_NEVER */

	uint8_t input[OPENRGB_REQUEST_MAX];
	size_t input_size;
	size_t sent;      /* of the session's reply */
	bool list_is_old; /* the device list changed, and the client has not been told */
};

/* One limit for all, or a client could dodge it by connecting again. */
static void complain(const struct connection *connection, const char *action, const char *cause)
{
	static struct log_limit limit;

	if (log_limit_allows(&limit, clock_now()))
		log_warning("%s %s: %s", action, connection->peer.text, cause);
}

void connection_close(struct connection *connection, const char *cause)
{
	if (cause)
		complain(connection, "Dropping", cause);
	log_debug("%s has gone", connection->peer.text);
	*connection->slot = NULL;
	session_clear(&connection->session);
	sd_event_source_disable_unref(connection->io);
	sd_event_source_disable_unref(connection->timer);
	closep(&connection->fd);
	free(connection);
}

/* Returns whether all of it has gone. */
static bool send_reply(struct connection *connection)
{
	struct session *session = &connection->session;
	ssize_t size = send(connection->fd, session->reply + connection->sent,
	                    session->reply_size - connection->sent, MSG_NOSIGNAL);

	if (size < 0 && errno == EAGAIN)
		return false;
	/* A client that has hung up may still have left pixels to be read. */
	connection->sent = size < 0 ? session->reply_size : connection->sent + (size_t)size;
	if (connection->sent < session->reply_size)
		return false;
	free(TAKE(session->reply));
	connection->sent = 0;
	return true;
}

/* Returns 0 if the request is not all there, and the errors of the decoder. */
static int take_request(struct connection *connection)
{
	struct openrgb_request request;
	struct problem problem;
	int size = openrgb_request_decode(connection->input, connection->input_size,
	                                  connection->session.version, &request);

	if (size <= 0)
		return size;
	if (session_handle(&connection->session, &request, &problem) < 0)
		complain(connection, "Ignoring a request from", problem.text);
	connection->last_request = clock_now();
	connection->input_size -= (size_t)size;
	memmove(connection->input, connection->input + size, connection->input_size);
	return size;
}

/* Returns more than 0 if it made progress. */
static int step(struct connection *connection)
{
	if (connection->session.reply)
		return send_reply(connection);
	if (connection->session.ticket)
		return 0;
	if (connection->list_is_old) {
		connection->list_is_old = false;
		session_announce_change(&connection->session);
		return 1;
	}
	return take_request(connection);
}

static const char *describe_fault(int error)
{
	if (error == -EPROTO)
		return "it does not speak the OpenRGB protocol";
	if (error == -EMSGSIZE)
		return "a packet is longer than the limit of 4 KiB";
	return "the counts in a packet do not match its length";
}

/* Goes as far as it can, and then waits for the socket or for the daemon. */
static void advance(struct connection *connection)
{
	const struct session *session = &connection->session;
	int r;

	while ((r = step(connection)) > 0)
		connection->deadline = USEC_NEVER;
	if (r < 0) {
		connection_close(connection, describe_fault(r));
		return;
	}

	bool waits_for_client = !session->ticket;

	if (!waits_for_client)
		connection->deadline = USEC_NEVER;
	else if (session->reply || connection->input_size > 0)
		connection->deadline = MIN(connection->deadline, clock_now() + PATIENCE);
	timer_set(connection->timer, connection->deadline);
	(void)sd_event_source_set_io_events(connection->io, session->reply ? EPOLLOUT : EPOLLIN);
	(void)sd_event_source_set_enabled(connection->io,
	                                  waits_for_client ? SD_EVENT_ON : SD_EVENT_OFF);
}

static int on_io(sd_event_source *source UNUSED, int fd, uint32_t revents UNUSED, void *userdata)
{
	struct connection *connection = userdata;

	if (!connection->session.reply) {
		ssize_t size = recv(fd, connection->input + connection->input_size,
		                    sizeof(connection->input) - connection->input_size, 0);

		if (size == 0 || (size < 0 && errno != EAGAIN)) {
			connection_close(connection, NULL);
			return 0;
		}
		connection->input_size += (size_t)MAX(size, 0);
	}
	advance(connection);
	return 0;
}

static int on_deadline(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	struct connection *connection = userdata;

	connection_close(connection, connection->session.reply
	                                     ? "it does not read its replies"
	                                     : "it stalled in the middle of a packet");
	return 0;
}

/*
 * These end the stream of a client that has lost its power or its network, within 25 s: the probes
 * if all was quiet, and the timeout if a reply was on its way.
 */
static void tune_socket(int fd)
{
	static const struct {
		int level, name, value;
	} options[] = {
		{ IPPROTO_TCP, TCP_NODELAY, 1 },          { SOL_SOCKET, SO_KEEPALIVE, 1 },
		{ IPPROTO_TCP, TCP_KEEPIDLE, 10 },        { IPPROTO_TCP, TCP_KEEPINTVL, 5 },
		{ IPPROTO_TCP, TCP_KEEPCNT, 3 },          { SOL_SOCKET, SO_SNDBUF, 65536 },
		{ IPPROTO_TCP, TCP_USER_TIMEOUT, 25000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		(void)setsockopt(fd, options[i].level, options[i].name, &options[i].value,
		                 sizeof(int));
}

int connection_open(sd_event *event, struct link *link, int fd, const struct address *peer,
                    struct connection **slot)
{
	struct connection *connection = *slot = NEW(struct connection, 1);

	connection->slot = slot;
	connection->peer = address_format(peer);
	connection->session.link = link;
	connection->fd = fd;
	connection->deadline = USEC_NEVER;
	tune_socket(fd);
	log_debug("%s has connected", connection->peer.text);

	int r = sd_event_add_io(event, &connection->io, fd, EPOLLIN, on_io, connection);

	if (r >= 0)
		r = timer_new(event, on_deadline, connection, &connection->timer);
	if (r < 0)
		connection_close(connection, NULL);
	return r;
}

usec_t connection_last_request(const struct connection *connection)
{
	return connection->last_request;
}

void connection_board_changed(struct connection *connection)
{
	connection->list_is_old = true;
	session_board_changed(&connection->session);
	advance(connection);
}

void connection_device_read(struct connection *connection, size_t device, uint64_t ticket)
{
	if (session_device_read(&connection->session, device, ticket))
		advance(connection);
}

void connection_scene_done(struct connection *connection, uint64_t ticket)
{
	if (session_scene_done(&connection->session, ticket))
		advance(connection);
}
