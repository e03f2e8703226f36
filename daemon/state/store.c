#include "daemon/state/store.h"

#include <errno.h>
#include <string.h>

#include "daemon/state/folder-watch.h"
#include "daemon/state/format.h"
#include "daemon/state/throttle.h"
#include "daemon/state/writer.h"
#include "lib/ini/decode.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"

#define FILE_NAME "state.ini"
#define RETRY_TIME (30 * USEC_PER_SEC)

struct store {
	sd_event_source *timer;
	struct state_owners owners;
	char *folder, *path;
	struct folder_watch *watch;
	void (*settled)(void *userdata);
	void *userdata;

	bool read_only; /* the file must be left as it is */
	char *saved;    /* the text last written; NULL after a failed write */
	struct throttle throttle;
	struct writer *writer;
	bool flushing;
	int last_error;
};

static void note_result(struct store *store, int error)
{
	if (error < 0 && error != store->last_error)
		log_warning("cannot save %s: %s; the old file stays, and this is tried again",
		            store->path, strerror(-error));
	else if (error == 0 && store->last_error < 0)
		log_info("%s is saved again", store->path);
	store->last_error = error;
	if (error < 0) {
		free(TAKE(store->saved));
		timer_set(store->timer, clock_now() + RETRY_TIME);
	}
}

static void set_aside(struct store *store, const char *reason)
{
	CLEANUP(free) char *aside = xasprintf("%s.bad", store->path);

	if (rename(store->path, aside) < 0)
		log_warning("%s %s, and cannot be moved aside (%m); starting from the defaults",
		            store->path, reason);
	else
		log_warning("%s %s; it is kept as %s, and isled starts from the defaults",
		            store->path, reason, aside);
}

static void load(struct store *store)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(free) char *bytes = NULL;
	struct problem problem;
	size_t size = 0;
	int r = read_file(store->path, STATE_MAX_BYTES, &bytes, &size, &problem);

	if (r >= 0)
		r = state_restore(&store->owners, store->path, bytes, size, clock_now(), &report,
		                  &problem);
	report_log(&report);
	if (r == -EBADMSG || r == -EFBIG || r == -EINVAL) {
		set_aside(store, problem.text);
	} else if (r < 0 && r != -ENOENT && r != -ENOTDIR) {
		log_warning("%s %s; it is left as it is, and changes will not be saved",
		            store->path, problem.text);
		store->read_only = true;
	}
}

/*
 * Restores the file of a folder that was mounted after the start, over what has been set since.
 * The result is saved there, so neither is lost.
 */
static bool follow_folder(struct store *store)
{
	if (store->writer || !folder_watch_take_change(store->watch))
		return false;
	log_info("%s has come or changed, so the state is read again", store->folder);
	store->read_only = false;
	load(store);
	free(TAKE(store->saved));
	store_touch(store);
	return true;
}

static void check_folder(void *userdata)
{
	struct store *store = userdata;

	if (follow_folder(store))
		store->settled(store->userdata);
}

static void on_written(void *userdata, int error);

static void save(struct store *store)
{
	if (store->writer || store->read_only)
		return;

	CLEANUP(free) char *text = state_format(&store->owners);
	bool differs = !store->saved || strcmp(text, store->saved) != 0;

	timer_set(store->timer, USEC_NEVER);
	throttle_done(&store->throttle, differs, clock_now());
	store->flushing = false;
	if (!differs)
		return;

	int r = writer_start(sd_event_source_get_event(store->timer), store->folder, FILE_NAME,
	                     text, on_written, store, &store->writer);

	free(store->saved);
	store->saved = TAKE(text);
	if (r < 0)
		note_result(store, r);
}

static void on_written(void *userdata, int error)
{
	struct store *store = userdata;

	writer_free(TAKE(store->writer));
	note_result(store, error);
	if (error == 0)
		folder_watch_note_write(store->watch);
	(void)follow_folder(store);
	if (store->flushing)
		save(store);
	else if (store->throttle.pending)
		timer_set(store->timer, throttle_due(&store->throttle));
	store->settled(store->userdata);
}

static int on_timer(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	check_folder(userdata);
	save(userdata);
	return 0;
}

void store_free(struct store *store)
{
	if (!store)
		return;
	if (store->writer)
		log_warning("the disk is too slow, so %s may lack the last changes", store->path);
	writer_free(store->writer);
	folder_watch_free(store->watch);
	sd_event_source_disable_unref(store->timer);
	free(store->folder);
	free(store->path);
	free(store->saved);
	free(store);
}

DEFINE_CLEANUP(struct store *, store_free)

int store_new(sd_event *event, const char *folder, struct state_owners owners,
              void (*settled)(void *userdata), void *userdata, struct store **ret)
{
	CLEANUP(store_free) struct store *store = NEW(struct store, 1);

	*store = (struct store){
		.owners = owners,
		.folder = xstrdup(folder),
		.path = xasprintf("%s/%s", folder, FILE_NAME),
		.settled = settled,
		.userdata = userdata,
	};

	int r = timer_new(event, on_timer, store, &store->timer);

	if (r < 0)
		return r;
	store->watch = folder_watch_new(event, store->folder, check_folder, store);
	load(store);
	store->saved = state_format(&owners);
	*ret = TAKE(store);
	return 0;
}

void store_touch(struct store *store)
{
	if (store->read_only)
		return;
	throttle_changed(&store->throttle, clock_now());
	timer_set(store->timer, throttle_due(&store->throttle));
}

void store_flush(struct store *store)
{
	store->flushing = store->throttle.pending || store->last_error < 0;
	if (store->flushing) {
		(void)follow_folder(store);
		save(store);
	}
}

bool store_is_busy(const struct store *store)
{
	return store->writer;
}
