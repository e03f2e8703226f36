/*
 * All that an OpenRGB client sends, through the decoder and a session. The test stands in for the
 * link to the daemon, with a board of two devices.
 */
#include <endian.h>
#include <string.h>

#include "clients/openrgb/session.h"
#include "tests/fuzz/fuzz.h"

struct link {
	struct device_board board;
};

const struct device_board *link_board(const struct link *link)
{
	return &link->board;
}

uint64_t link_request(struct link *link, struct device *device, unsigned jobs)
{
	REQUIRE((size_t)(device - link->board.devices) < link->board.device_count);
	device->jobs |= jobs;
	return 1;
}

void link_release(struct link *link, const void *painter)
{
	for (size_t i = 0; i < link->board.device_count; i++)
		(void)canvas_release(&link->board.devices[i].canvas, painter);
}

static void fill_board(struct device_board *board)
{
	struct record_item keys[] = {
		{ "keys", "speed", "", 0 },
		{ "keys", "brightness", "", 0 },
		{ "keys", "direction", "", 0 },
		{ "keys", "color", "", 0 },
	};

	for (size_t i = 0; i < 3 + CANVAS_MAX_LEDS; i++) {
		struct record_item chip = { "chip", "", i < 3 ? "small" : "large", 0 };

		board_add_led(board, &(struct record){ "led", &chip, 1 });
	}
	board_add_effect(board, &(struct record){ "comet", keys, ARRAY_SIZE(keys) });
}

static void take_reply(struct session *session, const struct openrgb_request *request)
{
	if (session->ticket)
		session_describe_device(session);

	CLEANUP(free) uint8_t *reply = TAKE(session->reply);
	uint32_t header[4];

	if (!reply)
		return;
	memcpy(header, reply, sizeof(header));
	REQUIRE(le32toh(header[1]) == request->device && le32toh(header[2]) == request->id);
	REQUIRE(le32toh(header[3]) == session->reply_size - OPENRGB_HEADER_SIZE);
}

static void require_paint_on_leds(const struct device_board *board)
{
	for (size_t i = 0; i < board->device_count; i++)
		for (size_t led = board->devices[i].led_count; led < CANVAS_MAX_LEDS; led++)
			REQUIRE(!board->devices[i].canvas.leds[led].painted);
}

bool fuzz_openrgb(const uint8_t *bytes, size_t size)
{
	struct link link = { 0 };
	struct session session = { .link = &link };
	struct openrgb_request request;
	int length;

	fill_board(&link.board);
	while ((length = openrgb_request_decode(bytes, size, session.version, &request)) > 0) {
		REQUIRE((size_t)length <= MIN(size, OPENRGB_REQUEST_MAX));

		/* A copy of its own, so that a read into the next packet is caught. */
		CLEANUP(free) uint8_t *alone = xmemdup(bytes, (size_t)length);

		REQUIRE(openrgb_request_decode(alone, length - 1, session.version, &request) == 0);
		REQUIRE(openrgb_request_decode(alone, length, session.version, &request) == length);
		(void)session_handle(&session, &request);
		take_reply(&session, &request);
		bytes += length;
		size -= (size_t)length;
	}
	/* A connection's buffer is never full of a packet that is still to be finished. */
	REQUIRE(length < 0 || size < OPENRGB_REQUEST_MAX);
	require_paint_on_leds(&link.board);
	session_clear(&session);
	board_clear(&link.board);
	return size == 0;
}
