/*
 * pa_simple_read has no timeout and cannot be interrupted, so the loop never waits for the thread.
 * The two share only a pipe: the thread writes messages, and ends when the loop closes its end.
 */
#include "lib/audio/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <pulse/error.h>
#include <pulse/simple.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <systemd/sd-id128.h>

#include "lib/audio/analysis.h"
#include "lib/audio/pace.h"
#include "lib/util/clock.h"
#include "lib/util/text.h"

#define THREADS_MAX 4
#define BACKLOG_BLOCKS 5 /* after a stall, older sound than this is of no use */
#define BLOCK_BYTES (BLOCK_SLICES * sizeof(struct slice))
#define STREAM_NAME_SIZE 32

struct message {
	int error; /* PulseAudio's code, in a thread's last message */
	struct levels levels;
};

/* Belongs to the thread. */
struct recorder {
	struct audio_settings settings;
	char stream_name[STREAM_NAME_SIZE];
	int pipe;

	unsigned begun; /* slices of the next block that have been read */
	bool resting;   /* the last levels were at rest */
	bool in_blocks; /* it reads the rest of each block at once */
	struct pace pace;
};

struct capture {
	sd_event_source *messages;
	char stream_name[STREAM_NAME_SIZE];
	const struct capture_events *events;
	void *userdata;
};

static atomic_uint thread_count;

DEFINE_CLEANUP(pa_simple *, pa_simple_free)

/* Returns whether the loop still listens. A message is lost if the loop is seconds behind. */
static bool send_message(const struct recorder *recorder, const struct message *message)
{
	return write(recorder->pipe, message, sizeof(*message)) >= 0 || errno == EAGAIN;
}

static bool loop_listens(const struct recorder *recorder)
{
	return poll(&(struct pollfd){ .fd = recorder->pipe }, 1, 0) <= 0;
}

/* How often this thread has waited for anything. */
static long count_waits(void)
{
	struct rusage usage = { 0 };

	(void)getrusage(RUSAGE_THREAD, &usage);
	return usage.ru_nvcsw;
}

static int read_paced(struct pace *pace, pa_simple *stream, struct slice *slices, unsigned count,
                      int *error)
{
	if (pace_wants_probe(pace, count)) {
		long waits = count_waits();
		int r = pa_simple_read(stream, slices, count * sizeof(*slices), error);

		pace_probed(pace, count_waits() - waits, clock_now());
		return r;
	}
	if (pace_next(pace, count) > 0) {
		struct timespec due = clock_to_timespec(pace->due);

		(void)clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	}
	return pa_simple_read(stream, slices, count * sizeof(*slices), error);
}

/*
 * In silence this reads one slice, so that an onset shows at once. During sound it reads the rest
 * of the block. Returns the number of slices, or -1 with PulseAudio's code.
 */
static int read_slices(struct recorder *recorder, pa_simple *stream, struct slice *slices,
                       int *error)
{
	if (!recorder->in_blocks)
		return pa_simple_read(stream, slices, sizeof(*slices), error) < 0 ? -1 : 1;

	unsigned count = BLOCK_SLICES - recorder->begun;

	return read_paced(&recorder->pace, stream, slices, count, error) < 0 ? -1 : (int)count;
}

/* Returns whether the loop still listens. */
static bool end_block(struct recorder *recorder, const struct levels *levels)
{
	bool was_resting = recorder->resting;

	if (!recorder->in_blocks)
		recorder->pace = (struct pace){ 0 };
	/* An onset makes short blocks, and has shown in full when a whole one follows. */
	recorder->in_blocks =
		levels->sound && (recorder->in_blocks || recorder->begun == BLOCK_SLICES);
	recorder->begun = 0;
	recorder->resting = levels_at_rest(levels);
	if (recorder->resting && was_resting)
		return loop_listens(recorder);
	return send_message(recorder, &(struct message){ .levels = *levels });
}

/*
 * libpulse's thread wakes this one while it holds the stream's lock, and often has another piece to
 * deliver. A batch thread lets it finish; any other takes its core, only to wait for that lock.
 * Call this after libpulse has started its thread, which would inherit the policy.
 */
static void give_way_to_libpulse(void)
{
	struct sched_param parameters;
	int policy;

	if (pthread_getschedparam(pthread_self(), &policy, &parameters) == 0 &&
	    policy == SCHED_OTHER)
		(void)pthread_setschedparam(pthread_self(), SCHED_BATCH, &parameters);
}

/* Returns PulseAudio's code for what ended it, or 0 if the loop did. */
static int record(struct recorder *recorder)
{
	static const pa_sample_spec format = { PA_SAMPLE_S16NE, SAMPLE_RATE, 2 };
	static const pa_buffer_attr buffering = {
		.maxlength = BACKLOG_BLOCKS * BLOCK_BYTES,
		.fragsize = BLOCK_BYTES,
	};
	const struct audio_settings *settings = &recorder->settings;
	int error = PA_ERR_UNKNOWN;
	CLEANUP(pa_simple_free)
	pa_simple *stream = pa_simple_new(settings->server, CAPTURE_CLIENT_NAME, PA_STREAM_RECORD,
	                                  settings->source, recorder->stream_name, &format, NULL,
	                                  &buffering, &error);

	if (!stream)
		return error;
	give_way_to_libpulse();

	CLEANUP(analysis_free)
	struct analysis *analysis = analysis_new(settings->gain, settings->noise_gate);
	bool wanted = loop_listens(recorder);

	while (wanted) {
		struct slice slices[BLOCK_SLICES];
		int count = read_slices(recorder, stream, slices, &error);

		if (count < 0)
			return error;
		for (int i = 0; i < count && wanted; i++) {
			const struct levels *levels = analysis_add(analysis, &slices[i]);

			recorder->begun++;
			if (levels)
				wanted = end_block(recorder, levels);
		}
	}
	return 0;
}

static void *run_thread(void *userdata)
{
	struct recorder *recorder = userdata;

	(void)pthread_setname_np(pthread_self(), "capture");

	struct message last = { .error = record(recorder) };

	if (last.error)
		(void)send_message(recorder, &last);
	(void)close(recorder->pipe);
	free(recorder);
	thread_count--;
	return NULL;
}

/* The thread blocks every signal, so a write to the closed pipe only fails. */
static int start_thread(struct recorder *recorder)
{
	sigset_t all, before;
	pthread_t thread;

	(void)sigfillset(&all);
	(void)pthread_sigmask(SIG_SETMASK, &all, &before);

	int r = -pthread_create(&thread, NULL, run_thread, recorder);

	(void)pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (r < 0)
		return r;
	thread_count++;
	(void)pthread_detach(thread);
	return 0;
}

static int on_messages(sd_event_source *source UNUSED, int fd, uint32_t revents UNUSED,
                       void *userdata)
{
	struct capture *capture = userdata;
	struct message messages[8];
	ssize_t size = read(fd, messages, sizeof(messages));

	if (size < 0)
		return 0;
	if (size == 0) {
		capture->events->failed(capture->userdata, "the stream ended");
		return 0;
	}

	const struct message *newest = &messages[(size_t)size / sizeof(messages[0]) - 1];

	if (newest->error)
		capture->events->failed(capture->userdata, pa_strerror(newest->error));
	else
		capture->events->levels(capture->userdata, &newest->levels);
	return 0;
}

DEFINE_CLEANUP(struct capture *, capture_free)

int capture_new(sd_event *event, const struct audio_settings *settings,
                const struct capture_events *events, void *userdata, struct capture **ret)
{
	sd_id128_t id;
	int ends[2];

	if (thread_count >= THREADS_MAX)
		return -EBUSY;

	int r = sd_id128_randomize(&id);

	if (r < 0)
		return r;
	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) < 0)
		return -errno;

	CLEANUP(close) int reading = ends[0];
	CLEANUP(close) int writing = ends[1];
	CLEANUP(capture_free) struct capture *capture = NEW(struct capture, 1);
	CLEANUP(free) struct recorder *recorder = NEW(struct recorder, 1);

	*capture = (struct capture){ .events = events, .userdata = userdata };
	text_format(capture->stream_name, STREAM_NAME_SIZE, "Sound levels %08x",
	            (unsigned)id.qwords[1]);
	r = sd_event_add_io(event, &capture->messages, reading, EPOLLIN, on_messages, capture);
	if (r < 0)
		return r;
	(void)sd_event_source_set_io_fd_own(capture->messages, true);
	(void)TAKE_FD(reading);

	*recorder = (struct recorder){ .settings = *settings, .pipe = writing, .resting = true };
	memcpy(recorder->stream_name, capture->stream_name, STREAM_NAME_SIZE);
	r = start_thread(recorder);
	if (r < 0)
		return r;
	(void)TAKE(recorder);
	(void)TAKE_FD(writing);
	*ret = TAKE(capture);
	return 0;
}

void capture_free(struct capture *capture)
{
	if (!capture)
		return;
	sd_event_source_disable_unref(capture->messages);
	free(capture);
}

const char *capture_get_stream_name(const struct capture *capture)
{
	return capture->stream_name;
}
