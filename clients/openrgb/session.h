/* What one client's requests mean. The socket is not its concern. */
#pragma once

#include "clients/openrgb/link.h"
#include "lib/util/problem.h"

/* By the name that it has given. */
enum client_kind {
	CLIENT_UNNAMED,
	CLIENT_OPENRGB, /* the program of that name */
	CLIENT_OTHER,
};

struct session {
	struct link *link;
	uint32_t version; /* agreed with the client; 0 until it asks */
	enum client_kind kind;
	bool *has_set_mode; /* by device */
	size_t has_set_mode_count;

	/* A request for a device or about profiles, while it waits for the daemon. */
	struct openrgb_request asked;
	uint64_t ticket; /* 0 if there is none */

	uint8_t *reply; /* or NULL. Whoever sends it frees it */
	size_t reply_size;
};

/*
 * Call this only with no reply and no ticket; it may leave either. It fails, having done nothing,
 * if the request names a device, zone, LED or mode that does not exist.
 */
MUST_USE int session_handle(struct session *session, const struct openrgb_request *request,
                            struct problem *problem);

/* These take the link's events. The last two return whether the session has waited for that. */
void session_board_changed(struct session *session);
bool session_device_read(struct session *session, size_t device, uint64_t ticket);
bool session_scene_done(struct session *session, uint64_t ticket);

/* Call this only while `reply` is NULL. */
void session_announce_change(struct session *session);

void session_clear(struct session *session);
