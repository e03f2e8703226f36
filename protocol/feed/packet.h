/*
 * The packets on the SOCK_SEQPACKET socket from OpenAudioFeed. docs/audio.md has their layout.
 * Numbers travel as integers, so no packet can hold a NaN or a level out of range.
 */
#pragma once

#include "lib/util/macros.h"
#include "protocol/feed/levels.h"
#include "protocol/feed/status.h"

#define FEED_VERSION 2 /* the newest; every older one is read too */
#define FEED_PACKET_MAX (3 + AUDIO_DETAIL_SIZE - 1)

enum feed_packet_type {
	FEED_REQUEST = 1, /* from the daemon */
	FEED_LEVELS,      /* to the daemon */
	FEED_STATUS,      /* to the daemon; its detail may hold any byte but NUL */
};

struct feed_request {
	bool wanted;
	double gain;       /* dB, from -60 to 60; NAN for automatic */
	double noise_gate; /* dBFS, from -120 to 0 */
};

struct feed_packet {
	enum feed_packet_type type;
	union {
		struct feed_request request;
		struct levels levels;
		struct audio_status status;
	};
};

/* Returns how many bytes it wrote. */
size_t feed_packet_encode(const struct feed_packet *packet, uint8_t bytes[static FEED_PACKET_MAX]);

/* Takes any bytes. Returns 0, -EPROTONOSUPPORT for an unknown version, or -EBADMSG. */
MUST_USE int feed_packet_decode(const uint8_t *bytes, size_t size, struct feed_packet *ret);
