#include "clients/openrgb/server.h"

#include <errno.h>

#include "clients/openrgb/connection.h"

#define MAX_CONNECTIONS 32

struct server {
	struct link *link;
	sd_event_source *listener;
	struct connection *connections[MAX_CONNECTIONS];
};

/* When all are taken the quietest goes, so that idle sockets cannot lock a real client out. */
static struct connection **make_room(struct server *server)
{
	struct connection **quietest = server->connections;

	for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
		struct connection **slot = &server->connections[i];

		if (!*slot)
			return slot;
		if (connection_last_request(*slot) < connection_last_request(*quietest))
			quietest = slot;
	}
	connection_close(*quietest, "there are too many clients, and it was the quietest");
	return quietest;
}

static int on_connection(sd_event_source *source, int listening_fd, uint32_t revents UNUSED,
                         void *userdata)
{
	struct server *server = userdata;
	sd_event *event = sd_event_source_get_event(source);
	struct address peer = { .size = sizeof(peer.v6) };
	int fd = accept4(listening_fd, &peer.any, &peer.size, SOCK_NONBLOCK | SOCK_CLOEXEC);
	int r = -errno;

	if (fd >= 0)
		r = connection_open(event, server->link, fd, &peer, make_room(server));
	/* These errors would repeat at once, for ever. Any other concerns only one client. */
	if (r == -EMFILE || r == -ENFILE || r == -ENOMEM || r == -ENOBUFS)
		return sd_event_exit(event, r);
	return 0;
}

static void on_board_changed(void *userdata)
{
	struct server *server = userdata;

	(void)sd_event_source_set_enabled(server->listener, SD_EVENT_ON);
	for (size_t i = 0; i < MAX_CONNECTIONS; i++)
		if (server->connections[i])
			connection_board_changed(server->connections[i]);
}

static void on_device_read(void *userdata, size_t device, uint64_t ticket)
{
	struct server *server = userdata;

	for (size_t i = 0; i < MAX_CONNECTIONS; i++)
		if (server->connections[i])
			connection_device_read(server->connections[i], device, ticket);
}

static void on_scene_done(void *userdata, uint64_t ticket)
{
	struct server *server = userdata;

	for (size_t i = 0; i < MAX_CONNECTIONS; i++)
		if (server->connections[i])
			connection_scene_done(server->connections[i], ticket);
}

int server_new(sd_bus *bus, int listening_fd, struct server **ret)
{
	static const struct link_events events = { on_board_changed, on_device_read,
		                                   on_scene_done };
	CLEANUP(server_free) struct server *server = NEW(struct server, 1);
	int r = link_new(bus, &events, server, &server->link);

	if (r >= 0)
		r = sd_event_add_io(sd_bus_get_event(bus), &server->listener, listening_fd, EPOLLIN,
		                    on_connection, server);
	/* Accept no client before the board is fetched, or an early one would find no devices. */
	if (r >= 0)
		r = sd_event_source_set_enabled(server->listener, SD_EVENT_OFF);
	if (r < 0)
		return r;
	*ret = TAKE(server);
	return 0;
}

void server_free(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < MAX_CONNECTIONS; i++)
		if (server->connections[i])
			connection_close(server->connections[i], NULL);
	sd_event_source_disable_unref(server->listener);
	if (server->link)
		link_flush(server->link);
	link_free(server->link);
	free(server);
}
