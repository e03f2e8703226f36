#include "daemon/sources/probe.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/eventfd.h>

#include "lib/util/thread.h"
#include "lib/util/timer.h"

/* Runs start at least this far apart, so that a flood of changes costs little. */
#define SHORTEST_INTERVAL (10 * USEC_PER_MSEC)
#define PATIENCE (2 * USEC_PER_SEC)

/* The thread and the loop each hold a reference. */
struct run {
	atomic_uint references;
	atomic_bool ended; /* hands the rest over to the loop */
	int signal;        /* an eventfd, for the same */
	const struct probe_type *type;
	char *text, *path;
	int inotify[PATH_CHANNELS];
	struct path_trail trail;
	void *data;
};

struct probe {
	struct source *source;
	const struct probe_type *type;
	sd_event_source *timer; /* for the next run, or for our patience with the present one */
	usec_t due, started;
	struct run *run; /* or NULL */
	sd_event_source *run_ended;
	const char *path;
	struct path_watch *watch;
	unsigned failures; /* to start a run, or to watch the path */
};

static void run_unref(struct run *run)
{
	if (!run || atomic_fetch_sub(&run->references, 1) > 1)
		return;
	if (run->ended && run->type->clear)
		run->type->clear(run->data);
	for (enum path_channel channel = 0; run->path && channel < PATH_CHANNELS; channel++)
		closep(&run->inotify[channel]);
	closep(&run->signal);
	path_trail_clear(&run->trail);
	free(run->data);
	free(run->text);
	free(run->path);
	free(run);
}

DEFINE_CLEANUP(struct run *, run_unref)

static void *work(void *userdata)
{
	CLEANUP(run_unref) struct run *run = userdata;

	/* The watches come first, so that no change falls between them and the work. */
	if (run->path)
		path_trail_trace(&run->trail, run->path, run->inotify);
	run->type->work(run->text, run->data);
	run->ended = true;
	(void)eventfd_write(run->signal, 1);
	return NULL;
}

void probe_run_in(struct probe *probe, usec_t delay)
{
	probe->due = MIN(probe->due, clock_now() + delay);
	if (!probe->run)
		timer_set(probe->timer, MAX(probe->due, probe->started + SHORTEST_INTERVAL));
}

static int on_run_ended(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
                        void *userdata)
{
	struct probe *probe = userdata;

	if (!probe->run->ended)
		return 0;

	CLEANUP(run_unref) struct run *run = TAKE(probe->run);

	probe->run_ended = sd_event_source_disable_unref(probe->run_ended);
	timer_set(probe->timer, MAX(probe->due, probe->started + SHORTEST_INTERVAL));
	probe->type->done(probe->source, run->data);
	if (run->path && probe->watch && !path_watch_finish(probe->watch, &run->trail))
		probe_run_in(probe, source_retry_delay(&probe->failures));
	else
		probe->failures = 0;
	return 0;
}

static int start_run(struct probe *probe)
{
	CLEANUP(run_unref) struct run *run = NEW(struct run, 1);

	run->references = 1;
	run->type = probe->type;
	run->text = xstrdup(probe->source->text);
	run->data = xcalloc(1, probe->type->data_size);
	run->signal = eventfd(0, EFD_CLOEXEC);
	if (run->signal < 0)
		return -errno;

	CLEANUP(sd_event_source_disable_unref) sd_event_source *ended = NULL;
	int r = sd_event_add_io(probe->source->host->event, &ended, run->signal, EPOLLIN,
	                        on_run_ended, probe);

	if (r < 0)
		return r;
	if (probe->watch) {
		run->path = xstrdup(probe->path);
		path_watch_begin(probe->watch, run->inotify);
	}
	if (probe->type->prepare)
		probe->type->prepare(probe->source, run->data);
	run->references++;
	r = thread_start_detached(work, run);
	if (r < 0) {
		run->references--;
		run->ended = true; /* so that what prepare() gave it is cleared */
		return r;
	}
	probe->run_ended = TAKE(ended);
	probe->run = TAKE(run);
	return 0;
}

static int on_timer(sd_event_source *timer, uint64_t time UNUSED, void *userdata)
{
	struct probe *probe = userdata;

	if (probe->run) {
		if (!probe->run->ended)
			source_set_unknown(probe->source, "%s does not answer",
			                   probe->source->text);
		return 0;
	}
	probe->due = USEC_NEVER;
	probe->started = clock_now();
	timer_set(timer, probe->started + PATIENCE);

	int r = start_run(probe);

	if (r < 0) {
		source_set_unknown(probe->source, "cannot start to read it: %s", strerror(-r));
		probe_run_in(probe, source_retry_delay(&probe->failures));
	}
	return 0;
}

static void on_path_changed(void *userdata)
{
	probe_run_in(userdata, 0);
}

void probe_watch(struct probe *probe, const char *path)
{
	probe->path = path;
	if (!path)
		path_watch_free(TAKE(probe->watch));
	else if (!probe->watch)
		probe->watch = path_watch_new(probe->source->host->paths, on_path_changed, probe);
}

int probe_new(struct source *source, const struct probe_type *type, struct probe **ret)
{
	CLEANUP(free) struct probe *probe = NEW(struct probe, 1);

	*probe = (struct probe){ .source = source, .type = type, .due = USEC_NEVER };

	int r = timer_new(source->host->event, on_timer, probe, &probe->timer);

	if (r < 0)
		return r;
	probe_run_in(probe, 0);
	*ret = TAKE(probe);
	return 0;
}

void probe_free(struct probe *probe)
{
	if (!probe)
		return;
	path_watch_free(probe->watch);
	sd_event_source_disable_unref(probe->run_ended);
	sd_event_source_disable_unref(probe->timer);
	run_unref(probe->run);
	free(probe);
}
