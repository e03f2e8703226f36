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
	struct scene_queue scenes;
};

const struct device_board *link_board(const struct link *link)
{
	return &link->board;
}

const struct scene_queue *link_scenes(const struct link *link)
{
	return &link->scenes;
}

uint64_t link_update(struct link *link UNUSED)
{
	return 1;
}

/* sd-bus would refuse any other name. */
uint64_t link_request_scene(struct link *link UNUSED, enum openrgb_id id UNUSED, const char *name)
{
	REQUIRE(text_is_utf8(name));
	return 1;
}

static void fill_board(struct device_board *board)
{
	struct record_item keys[] = {
		{ "keys", "speed", "", 0 },
		{ "keys", "brightness", "", 0 },
		{ "keys", "direction", "", 0 },
		{ "keys", "color", "", 0 },
	};
	struct record_item middle = { "leds", "1", "", 0 };

	for (size_t i = 0; i < 3 + CANVAS_MAX_LEDS; i++) {
		struct record_item chip = { "chip", "", i < 3 ? "small" : "large", 0 };
		char name[8];

		text_format(name, sizeof(name), "%zu", i);
		board_add_led(board, &(struct record){ name, &chip, 1 });
	}
	board_add_zone(board, &(struct record){ "middle", &middle, 1 });
	board_add_effect(board, &(struct record){ "comet", keys, ARRAY_SIZE(keys) });
	board_finish(board, &(struct device_board){ 0 });
}

static void take_reply(struct session *session, const struct openrgb_request *request)
{
	if (session->ticket)
		REQUIRE(session_device_read(session, request->device, 1) ||
		        session_scene_done(session, 1));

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
			REQUIRE(!board->devices[i].wishes.canvas.picture.painted[led] &&
			        !board->devices[i].wishes.at_rest.painted[led]);
}

bool fuzz_openrgb(const uint8_t *bytes, size_t size)
{
	struct link link = { 0 };
	struct session session = { .link = &link };
	struct openrgb_request request;
	struct problem problem;
	int length;

	fill_board(&link.board);
	while ((length = openrgb_request_decode(bytes, size, session.version, &request)) > 0) {
		REQUIRE((size_t)length <= MIN(size, OPENRGB_REQUEST_MAX));

		/* A copy of its own, so that a read into the next packet is caught. */
		CLEANUP(free) uint8_t *alone = xmemdup(bytes, (size_t)length);

		REQUIRE(openrgb_request_decode(alone, length - 1, session.version, &request) == 0);
		REQUIRE(openrgb_request_decode(alone, length, session.version, &request) == length);
		if (session_handle(&session, &request, &problem) < 0)
			REQUIRE(!session.ticket && text_is_printable(problem.text));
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
