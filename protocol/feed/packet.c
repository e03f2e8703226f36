#include "protocol/feed/packet.h"

#include <errno.h>
#include <math.h>

#define HEADER_SIZE 2
#define REQUEST_SIZE 5

/* Version 2 of the levels goes on where version 1 ends: kick, kicks, tempo and beat phase. */
#define VALUE_COUNT_1 (LEVELS_VALUE_COUNT - 1)
#define LEVELS_SIZE_1 (5 + 2 * VALUE_COUNT_1)
#define LEVELS_SIZE_2 (LEVELS_SIZE_1 + 10)
#define PHASE_STEPS 65536.0F

#define REQUEST_WANTED 0x01
#define REQUEST_AUTOMATIC_GAIN 0x02
#define LEVELS_SOUND 0x01

static void put16(uint8_t *bytes, long value)
{
	bytes[0] = (uint8_t)value;
	bytes[1] = (uint8_t)((unsigned long)value >> 8);
}

static uint16_t get16(const uint8_t *bytes)
{
	return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static void put32(uint8_t *bytes, uint32_t value)
{
	put16(bytes, (uint16_t)value);
	put16(bytes + 2, (uint16_t)(value >> 16));
}

static uint32_t get32(const uint8_t *bytes)
{
	return get16(bytes) | (uint32_t)get16(bytes + 2) << 16;
}

static size_t encode_request(const struct feed_request *request, uint8_t *body)
{
	bool automatic = isnan(request->gain);

	body[0] = (request->wanted ? REQUEST_WANTED : 0) | (automatic ? REQUEST_AUTOMATIC_GAIN : 0);
	put16(body + 1, automatic ? 0 : lround(request->gain * 100));
	put16(body + 3, lround(request->noise_gate * 100));
	return REQUEST_SIZE;
}

static int decode_request(const uint8_t *body, size_t size, struct feed_request *ret)
{
	if (size != REQUEST_SIZE || body[0] & ~(REQUEST_WANTED | REQUEST_AUTOMATIC_GAIN))
		return -EBADMSG;

	double gain = (int16_t)get16(body + 1) / 100.0, gate = (int16_t)get16(body + 3) / 100.0;

	if (fabs(gain) > 60 || gate < -120 || gate > 0)
		return -EBADMSG;
	*ret = (struct feed_request){
		.wanted = body[0] & REQUEST_WANTED,
		.gain = body[0] & REQUEST_AUTOMATIC_GAIN ? NAN : gain,
		.noise_gate = gate,
	};
	return 0;
}

static size_t encode_levels(const struct levels *levels, uint8_t *body)
{
	uint8_t *rhythm = body + LEVELS_SIZE_1 + 2;

	body[0] = levels->sound ? LEVELS_SOUND : 0;
	put32(body + 1, levels->beats);
	for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++) {
		float value = levels_get(levels, i);

		put16(body + 5 + 2 * i, value > 0 ? lroundf(MIN(value, 1.0F) * UINT16_MAX) : 0);
	}
	put32(rhythm, levels->kicks);
	put16(rhythm + 4, lroundf(levels->tempo * 100));
	put16(rhythm + 6, MIN(lroundf(levels->beat_phase * PHASE_STEPS), UINT16_MAX));
	return LEVELS_SIZE_2;
}

static int decode_rhythm(const uint8_t *bytes, struct levels *levels)
{
	levels->kick = (float)get16(bytes) / UINT16_MAX;
	levels->kicks = get32(bytes + 2);
	levels->tempo = (float)get16(bytes + 6) / 100;
	if (levels->tempo == 0)
		return 0;
	levels->beat_phase = (float)get16(bytes + 8) / PHASE_STEPS;
	return levels->tempo < LEVELS_TEMPO_MIN || levels->tempo > LEVELS_TEMPO_MAX ? -EBADMSG : 0;
}

static int decode_levels(unsigned version, const uint8_t *body, size_t size, struct levels *ret)
{
	if (size != (version == 1 ? LEVELS_SIZE_1 : LEVELS_SIZE_2) || body[0] & ~LEVELS_SOUND)
		return -EBADMSG;
	*ret = (struct levels){ .sound = body[0] & LEVELS_SOUND, .beats = get32(body + 1) };
	for (size_t i = 0; i < VALUE_COUNT_1; i++)
		levels_set(ret, i, (float)get16(body + 5 + 2 * i) / UINT16_MAX);
	if (version > 1)
		return decode_rhythm(body + LEVELS_SIZE_1, ret);
	/* Version 1 knows no tempo, so its beats are kicks. */
	ret->kick = ret->beat;
	ret->kicks = ret->beats;
	return 0;
}

static size_t encode_status(const struct audio_status *status, uint8_t *body)
{
	size_t length = strnlen(status->detail, AUDIO_DETAIL_SIZE - 1);

	body[0] = (uint8_t)status->state;
	memcpy(body + 1, status->detail, length);
	return 1 + length;
}

static int decode_status(const uint8_t *body, size_t size, struct audio_status *ret)
{
	if (size < 1 || size > AUDIO_DETAIL_SIZE || body[0] > AUDIO_UNAVAILABLE ||
	    memchr(body + 1, 0, size - 1))
		return -EBADMSG;
	ret->state = body[0];
	memcpy(ret->detail, body + 1, size - 1);
	ret->detail[size - 1] = '\0';
	return 0;
}

size_t feed_packet_encode(const struct feed_packet *packet, uint8_t bytes[static FEED_PACKET_MAX])
{
	uint8_t *body = bytes + HEADER_SIZE;

	/* Each packet names the oldest version that has its layout, so older senders can read it.
	 */
	bytes[0] = packet->type == FEED_LEVELS ? FEED_VERSION : 1;
	bytes[1] = (uint8_t)packet->type;
	switch (packet->type) {
	case FEED_REQUEST:
		return HEADER_SIZE + encode_request(&packet->request, body);
	case FEED_LEVELS:
		return HEADER_SIZE + encode_levels(&packet->levels, body);
	case FEED_STATUS:
		return HEADER_SIZE + encode_status(&packet->status, body);
	}
	return HEADER_SIZE;
}

int feed_packet_decode(const uint8_t *bytes, size_t size, struct feed_packet *ret)
{
	if (size < HEADER_SIZE)
		return -EBADMSG;
	if (bytes[0] < 1 || bytes[0] > FEED_VERSION)
		return -EPROTONOSUPPORT;

	const uint8_t *body = bytes + HEADER_SIZE;

	size -= HEADER_SIZE;
	ret->type = bytes[1];
	switch (bytes[1]) {
	case FEED_REQUEST:
		return decode_request(body, size, &ret->request);
	case FEED_LEVELS:
		return decode_levels(bytes[0], body, size, &ret->levels);
	case FEED_STATUS:
		return decode_status(body, size, &ret->status);
	default:
		return -EBADMSG;
	}
}
