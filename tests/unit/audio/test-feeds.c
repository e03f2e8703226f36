/* audio.h with feeds as its only sources, on a real event loop. */
#include <errno.h>
#include <math.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/audio/audio.h"
#include "protocol/feed/packet.h"
#include "tests/unit/unit.h"

#define FEED_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static sd_event *event;
static struct audio *audio;
static int feed;
static struct levels heard;
static unsigned level_calls, state_calls;

static void on_levels(void *userdata, const struct levels *levels)
{
	(void)userdata;
	heard = *levels;
	level_calls++;
}

static void on_state(void *userdata)
{
	(void)userdata;
	state_calls++;
}

static void settle(void)
{
	while (sd_event_run(event, 0) > 0)
		continue;
}

static int set_up(void **state)
{
	static const struct audio_events events = { on_levels, on_state };

	(void)state;
	assert_int_equal(sd_event_new(&event), 0);
	assert_int_equal(audio_new(event, &events, NULL, &audio), 0);
	audio_configure(audio,
	                &(struct audio_settings){ .source = "none", .gain = 6, .noise_gate = -50 });
	audio_set_wanted(audio, true);
	feed = audio_open_feed(audio, 1000);
	settle();
	level_calls = state_calls = 0;
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	(void)close(feed);
	audio_free(audio);
	sd_event_unref(event);
	return 0;
}

static bool put(struct feed_packet packet)
{
	uint8_t bytes[FEED_PACKET_MAX];

	return send(feed, bytes, feed_packet_encode(&packet, bytes), MSG_NOSIGNAL) > 0;
}

static bool put_level(float level)
{
	return put(
		(struct feed_packet){ FEED_LEVELS, .levels = { .level = level, .sound = true } });
}

static struct feed_request next_request(void)
{
	uint8_t bytes[FEED_PACKET_MAX];
	struct feed_packet packet;
	ssize_t size = recv(feed, bytes, sizeof(bytes), MSG_DONTWAIT);

	assert_true(size > 0);
	assert_int_equal(feed_packet_decode(bytes, (size_t)size, &packet), 0);
	assert_int_equal(packet.type, FEED_REQUEST);
	return packet.request;
}

static void assert_feed_was_closed(void)
{
	settle();
	assert_false(put_level(1));
	assert_int_equal(audio_get_state(audio), AUDIO_UNAVAILABLE);
}

TEST(a_feed_is_told_what_the_daemon_wants)
{
	struct feed_request request = next_request();

	assert_true(request.wanted && request.gain == 6 && request.noise_gate == -50);
	audio_set_wanted(audio, false);
	assert_false(next_request().wanted);
	audio_configure(audio, &(struct audio_settings){ .source = "none", .gain = NAN });
	assert_true(isnan(next_request().gain));
}

TEST(levels_pass_only_while_wanted_and_end_at_rest)
{
	put_level(0.4F);
	put_level(1);
	settle();
	assert_true(level_calls == 1 && heard.level == 1);
	assert_int_equal(audio_get_state(audio), AUDIO_LISTENING);

	audio_set_wanted(audio, false);
	assert_true(level_calls == 1 && state_calls == 1);
	put_level(1);
	settle();
	assert_true(level_calls == 2 && state_calls == 2 && levels_at_rest(&heard));
	assert_int_equal(audio_get_state(audio), AUDIO_IDLE);
}

TEST(a_status_is_shown_as_harmless_text)
{
	put((struct feed_packet){ FEED_STATUS, .status = { AUDIO_LISTENING, "a\033[2J\xff" } });
	settle();
	assert_int_equal(audio_get_state(audio), AUDIO_LISTENING);
	assert_string_equal(audio_get_detail(audio), "a?[2J? (from the session of user 1000)");
	assert_int_equal(state_calls, 1);
}

TEST(a_huge_packet_closes_the_feed)
{
	static const uint8_t huge[100000] = { 1, 2 };

	assert_int_equal(send(feed, huge, sizeof(huge), 0), sizeof(huge));
	assert_feed_was_closed();
	assert_int_equal(level_calls, 0);
}

TEST(a_request_to_the_daemon_closes_the_feed)
{
	put((struct feed_packet){ .type = FEED_REQUEST });
	assert_feed_was_closed();
}

TEST(a_flood_closes_the_feed)
{
	for (unsigned i = 0; i < 10000 && put_level(1); i++)
		settle();
	assert_feed_was_closed();
}

TEST(a_backlog_is_no_flood)
{
	for (unsigned i = 0; i < 150; i++)
		put_level(1);
	settle();
	assert_in_range(level_calls, 1, 10);
	assert_true(put_level(1));
}

TEST(a_feed_that_never_reads_blocks_nothing)
{
	for (unsigned i = 0; i <= 20000; i++)
		audio_set_wanted(audio, i % 2 == 0);
	assert_feed_was_closed();
}

TEST(feeds_are_limited_for_each_user_and_in_all)
{
	int more[15];

	for (unsigned i = 0; i < 15; i++) {
		more[i] = audio_open_feed(audio, i < 3 ? 1000 : i);
		assert_true(more[i] >= 0);
		if (i >= 2)
			assert_int_equal(audio_open_feed(audio, 1000), -E2BIG);
	}
	assert_int_equal(audio_open_feed(audio, 2000), -E2BIG);
	for (unsigned i = 0; i < 15; i++)
		(void)close(more[i]);
	settle();
	assert_int_equal(close(audio_open_feed(audio, 1000)), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FEED_TEST(a_feed_is_told_what_the_daemon_wants),
		FEED_TEST(levels_pass_only_while_wanted_and_end_at_rest),
		FEED_TEST(a_status_is_shown_as_harmless_text),
		FEED_TEST(a_huge_packet_closes_the_feed),
		FEED_TEST(a_request_to_the_daemon_closes_the_feed),
		FEED_TEST(a_flood_closes_the_feed),
		FEED_TEST(a_backlog_is_no_flood),
		FEED_TEST(a_feed_that_never_reads_blocks_nothing),
		FEED_TEST(feeds_are_limited_for_each_user_and_in_all),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
