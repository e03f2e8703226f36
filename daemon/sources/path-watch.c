#include "daemon/sources/path-watch.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>

#include "lib/util/descriptor.h"
#include "lib/util/list.h"
#include "lib/util/memory.h"
#include "lib/util/netlink.h"

#define EARLY_BITS 1024

struct path_watcher {
	sd_event *event;
	sd_event_source *inotify[PATH_CHANNELS], *mounts, *uevents;
	struct path_watch *watches;
};

struct path_watch {
	struct path_watcher *watcher;
	struct path_watch *next;
	void (*changed)(void *userdata);
	void *userdata;
	struct path_trail trail;

	/* A thread's marks are unknown until it ends. Meanwhile we note those with events. */
	bool tracing;
	uint8_t early[PATH_CHANNELS][EARLY_BITS / 8];
};

/* With an entry, only a mark that awaits it counts. */
static bool has_mark(const struct path_watch *watch, enum path_channel channel, int number,
                     const char *entry)
{
	for (size_t i = 0; i < watch->trail.count; i++) {
		const struct path_mark *mark = &watch->trail.marks[i];

		if (mark->channel == channel && mark->watch == number &&
		    (!entry || !mark->entry || strcmp(mark->entry, entry) == 0))
			return true;
	}
	return false;
}

/* If a thread has just made the same mark, the IN_IGNORED from this has it trace again. */
static void remove_if_unused(struct path_watcher *watcher, enum path_channel channel, int number)
{
	LIST_EACH(watch, watcher->watches)
		if (has_mark(watch, channel, number, NULL))
			return;
	(void)inotify_rm_watch(sd_event_source_get_io_fd(watcher->inotify[channel]), number);
}

static void tell_all(struct path_watcher *watcher)
{
	LIST_EACH(watch, watcher->watches)
		watch->changed(watch->userdata);
}

static void take_event(struct path_watcher *watcher, enum path_channel channel,
                       const struct inotify_event *event)
{
	bool tracing = false;

	if (event->mask & IN_Q_OVERFLOW) {
		tell_all(watcher);
		return;
	}
	LIST_EACH(watch, watcher->watches) {
		tracing |= watch->tracing;
		if (watch->tracing)
			watch->early[channel][event->wd % EARLY_BITS / 8] |=
				(uint8_t)(1U << event->wd % 8);
		if (has_mark(watch, channel, event->wd, event->len ? event->name : NULL))
			watch->changed(watch->userdata);
	}
	/* A thread that was left behind may have made marks that nobody has. */
	if (!tracing && !(event->mask & IN_IGNORED))
		remove_if_unused(watcher, channel, event->wd);
}

static int on_inotify(sd_event_source *source, int fd, uint32_t events UNUSED, void *userdata)
{
	struct path_watcher *watcher = userdata;
	enum path_channel channel =
		source == watcher->inotify[PATH_SELF] ? PATH_SELF : PATH_ENTRIES;
	_Alignas(struct inotify_event) char buffer[4096];
	ssize_t size = read(fd, buffer, sizeof(buffer));

	for (ssize_t at = 0; at < size;) {
		const struct inotify_event *event = (const void *)(buffer + at);

		take_event(watcher, channel, event);
		at += (ssize_t)(sizeof(*event) + event->len);
	}
	return 0;
}

static int on_mount(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
                    void *userdata)
{
	tell_all(userdata);
	return 0;
}

/* A missing file may come with any device. So may a new one after a rename. */
static bool concerns(const struct path_trail *trail, const char *uevent)
{
	const char *device = strchr(uevent, '@');

	if (!trail->real || !device || strncmp(uevent, "move@", strlen("move@")) == 0)
		return true;

	const char *found = strstr(trail->real, device + 1);

	return found && found[strlen(device + 1)] == '/';
}

/* A uevent starts with "ACTION@DEVICE". One that was lost to an overflow is left empty. */
static int on_uevent(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED, void *userdata)
{
	struct path_watcher *watcher = userdata;
	char uevent[1024] = "";

	if (recv(fd, uevent, sizeof(uevent) - 1, 0) < 0 && errno != ENOBUFS)
		return 0;
	LIST_EACH(watch, watcher->watches)
		if (watch->tracing || (watch->trail.in_sysfs && concerns(&watch->trail, uevent)))
			watch->changed(watch->userdata);
	return 0;
}

/* Takes the trail over, and stops listening to what no watch needs any more. */
static void replace_trail(struct path_watch *watch, struct path_trail *trail)
{
	CLEAR_WITH(path_trail_clear) struct path_trail before = watch->trail;
	struct path_watcher *watcher = watch->watcher;
	bool in_sysfs = false;

	watch->trail = *trail;
	*trail = (struct path_trail){ 0 };
	for (size_t i = 0; i < before.count; i++)
		remove_if_unused(watcher, before.marks[i].channel, before.marks[i].watch);
	LIST_EACH(each, watcher->watches)
		in_sysfs |= each->trail.in_sysfs;
	if (!in_sysfs)
		watcher->uevents = sd_event_source_disable_unref(watcher->uevents);
}

void path_watch_begin(struct path_watch *watch, int inotify[PATH_CHANNELS])
{
	struct path_watcher *watcher = watch->watcher;

	for (enum path_channel channel = 0; channel < PATH_CHANNELS; channel++) {
		sd_event_source **source = &watcher->inotify[channel];

		inotify[channel] = -1;
		if (*source ||
		    descriptor_watch(watcher->event, inotify_init1(IN_CLOEXEC | IN_NONBLOCK),
		                     EPOLLIN, on_inotify, watcher, source) >= 0)
			inotify[channel] =
				fcntl(sd_event_source_get_io_fd(*source), F_DUPFD_CLOEXEC, 0);
	}
	if (!watcher->mounts)
		descriptor_watch_mounts(watcher->event, on_mount, watcher, &watcher->mounts);
	watch->tracing = true;
	memset(watch->early, 0, sizeof(watch->early));
}

bool path_watch_finish(struct path_watch *watch, struct path_trail *trail)
{
	struct path_watcher *watcher = watch->watcher;
	bool stale = false;

	watch->tracing = false;
	replace_trail(watch, trail);
	for (size_t i = 0; i < watch->trail.count; i++) {
		const struct path_mark *mark = &watch->trail.marks[i];

		stale |= watch->early[mark->channel][mark->watch % EARLY_BITS / 8] >>
		                 mark->watch % 8 &
		         1;
	}
	if (watch->trail.in_sysfs && !watcher->uevents) {
		if (descriptor_watch(watcher->event,
		                     netlink_listen(NETLINK_KOBJECT_UEVENT, KERNEL_UEVENTS),
		                     EPOLLIN, on_uevent, watcher, &watcher->uevents) < 0)
			return false;
		stale = true; /* the file was read before we listened */
	}
	if (stale)
		watch->changed(watch->userdata);
	return watch->trail.complete;
}

struct path_watch *path_watch_new(struct path_watcher *watcher, void (*changed)(void *userdata),
                                  void *userdata)
{
	struct path_watch *watch = NEW(struct path_watch, 1);

	*watch =
		(struct path_watch){ .watcher = watcher, .changed = changed, .userdata = userdata };
	LIST_APPEND(watcher->watches, watch);
	return watch;
}

void path_watch_free(struct path_watch *watch)
{
	if (!watch)
		return;

	struct path_watcher *watcher = watch->watcher;

	LIST_UNLINK(watcher->watches, watch);
	replace_trail(watch, &(struct path_trail){ 0 });
	if (!watcher->watches)
		watcher->mounts = sd_event_source_disable_unref(watcher->mounts);
	free(watch);
}

struct path_watcher *path_watcher_new(sd_event *event)
{
	return xmemdup(&(struct path_watcher){ .event = event }, sizeof(struct path_watcher));
}

void path_watcher_free(struct path_watcher *watcher)
{
	for (enum path_channel channel = 0; channel < PATH_CHANNELS; channel++)
		sd_event_source_disable_unref(watcher->inotify[channel]);
	free(watcher);
}
