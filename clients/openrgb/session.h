/* What one client's requests mean. The socket is not its concern. */
#pragma once

#include "clients/openrgb/link.h"

struct session {
	struct link *link;
	uint32_t version; /* agreed with the client; 0 until it asks */

	/* A request for a device, while its answer waits for the daemon. */
	struct openrgb_request asked;
	uint64_t ticket; /* 0 if there is none */

	uint8_t *reply; /* or NULL. Whoever sends it frees it */
	size_t reply_size;
};

/*
 * Call this only with no reply and no ticket; it may leave either. Returns false, having done
 * nothing, if the request names a device, zone, LED or mode that does not exist.
 */
bool session_handle(struct session *session, const struct openrgb_request *request);

/* Call these two only while `reply` is NULL. The first also clears the ticket. */
void session_describe_device(struct session *session);
void session_announce_change(struct session *session);

void session_clear(struct session *session);
