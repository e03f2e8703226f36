/* A packet of the audio feed. */
#include <math.h>
#include <string.h>

#include "protocol/feed/packet.h"
#include "tests/fuzz/fuzz.h"

static void require_in_range(const struct feed_packet *packet)
{
	switch (packet->type) {
	case FEED_REQUEST:
		REQUIRE(isnan(packet->request.gain) || fabs(packet->request.gain) <= 60);
		REQUIRE(packet->request.noise_gate >= -120 && packet->request.noise_gate <= 0);
		break;
	case FEED_LEVELS:
		for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
			REQUIRE(levels_get(&packet->levels, i) >= 0 &&
			        levels_get(&packet->levels, i) <= 1);
		REQUIRE(packet->levels.tempo == 0 || (packet->levels.tempo >= LEVELS_TEMPO_MIN &&
		                                      packet->levels.tempo <= LEVELS_TEMPO_MAX));
		REQUIRE(packet->levels.beat_phase >= 0 && packet->levels.beat_phase < 1);
		break;
	default:
		REQUIRE(packet->type == FEED_STATUS && packet->status.state <= AUDIO_UNAVAILABLE);
		REQUIRE(memchr(packet->status.detail, '\0', sizeof(packet->status.detail)));
	}
}

bool fuzz_feed(const uint8_t *bytes, size_t size)
{
	struct feed_packet packet;
	uint8_t once[FEED_PACKET_MAX], twice[FEED_PACKET_MAX];

	if (feed_packet_decode(bytes, size, &packet) < 0)
		return false;
	require_in_range(&packet);

	/* The input itself may differ, in its version and in the fields that are unused. */
	size = feed_packet_encode(&packet, once);
	REQUIRE(feed_packet_decode(once, size, &packet) >= 0);
	REQUIRE(feed_packet_encode(&packet, twice) == size && memcmp(once, twice, size) == 0);
	return true;
}
